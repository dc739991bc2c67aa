import type { Example } from "../features.js";
import type { FeatureSettings } from "../settings.js";
import { type BlendWeights, declaredLabels } from "./blend/weights.js";
import type { Counts } from "./counts/counts.js";
import { RankedCounts } from "./counts/ranked.js";
import type { Roll } from "./roll.js";

/** The version of a model that has no labels. */
export const NO_MODEL = "none";

/** All that a classifier needs. It holds only while its counts stay unchanged. */
export interface Model {
  counts: Counts;
  weights: BlendWeights;
  settings: FeatureSettings;
  version: string;
  from?: Origin;
  /** The papers that it has learned and no ledger holds, if they are known. */
  roll?: Roll;
}

/** The model that a state started from. Its counts are among the state's, and in no ledger entry. */
export interface Origin {
  /** A starter's name or a file's, as the user gave it. */
  name: string;
  /** Its version. */
  model: string;
  papers: number;
}

/** What the fit needs of the model that a state started from, besides its counts. */
export interface Pretrained {
  weights: BlendWeights;
  /** Some of its papers, so that the fit can weigh a new label against the old ones. */
  sample: Example[];
  roll?: Roll;
}

/** The version comes from the content, so equal models have equal versions on any machine. */
export function createModel(
  counts: Counts,
  weights: BlendWeights,
  settings: FeatureSettings,
): Model {
  const hasLabels = counts.papers > 0 || declaredLabels(weights).length > 0;
  const version = hasLabels ? `${counts.digest.slice(0, 8)}-${weights.id}` : NO_MODEL;
  return { counts, weights, settings, version };
}

export interface Status {
  papers: number;
  features: number;
  /** Papers by label. One that was declared may have none. */
  labels: Record<string, number>;
  /** How many labels the model leaves out, if it has passed the limit. */
  labelsPastLimit?: number;
  digest: string;
  model: string;
  /** The version of the meaning table that the model was fitted with, if any. */
  meaning?: number;
  from?: Origin;
  settings: FeatureSettings;
}

export function statusOf({ counts, weights, version, settings, from }: Model): Status {
  const { labels } = new RankedCounts(counts, declaredLabels(weights));
  const { pastLimit } = counts.labels;
  return {
    papers: counts.papers,
    features: counts.features,
    labels: Object.fromEntries(labels.map((label) => [label.name, label.papers])),
    ...(pastLimit > 0 && { labelsPastLimit: pastLimit }),
    digest: counts.digest,
    model: version,
    ...(weights.meaning && { meaning: weights.meaning.table }),
    ...(from && { from }),
    settings,
  };
}
