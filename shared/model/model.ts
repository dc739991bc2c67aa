import { murmur3Text } from "../murmur.js";
import type { FeatureSettings } from "../settings.js";
import type { BlendWeights } from "./blend/weights.js";
import type { Counts } from "./counts/counts.js";

/** The version of a model that has learned nothing. */
export const NO_MODEL = "none";

/** All that a classifier needs. It holds only while its counts stay unchanged. */
export interface Model {
  counts: Counts;
  weights: BlendWeights;
  settings: FeatureSettings;
  version: string;
}

/** The version comes from the content, so equal models have equal versions on any machine. */
export function createModel(
  counts: Counts,
  weights: BlendWeights,
  settings: FeatureSettings,
): Model {
  const fit = murmur3Text(JSON.stringify(weights)).toString(16).padStart(8, "0");
  const version = counts.papers > 0 ? `${counts.digest.slice(0, 8)}-${fit.slice(0, 4)}` : NO_MODEL;
  return { counts, weights, settings, version };
}

export interface Status {
  papers: number;
  features: number;
  /** Papers by label. */
  labels: Record<string, number>;
  digest: string;
  model: string;
  settings: FeatureSettings;
}

export function statusOf({ counts, version, settings }: Model): Status {
  return {
    papers: counts.papers,
    features: counts.features,
    labels: Object.fromEntries(counts.labels.list().map((label) => [label.name, label.papers])),
    digest: counts.digest,
    model: version,
    settings,
  };
}
