import { Featurizer } from "../../services/ingest/features/featurizer.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import type { FeatureRecord } from "../../shared/features.js";
import { otherIdOf } from "../../shared/paper.js";
import { chosenTaxonomy, type FeatureSettings } from "../../shared/settings.js";
import type { Accepted, Batch } from "./batch.js";
import type { Input } from "./input.js";
import { FEATURES_THREAD } from "./jobs.js";
import { type PackedRecords, packRecords, unpackRecords } from "./packing.js";
import { type Conversion, readAs } from "./reader.js";

export interface FeaturesSetup {
  settings: FeatureSettings;
  withTexts: boolean;
}

export const FEATURES: Conversion<FeaturesSetup, FeatureRecord, PackedRecords> = {
  script: FEATURES_THREAD,
  // The main thread learns or scores them, and compiling the readers too pays only in a long read.
  helpsAfterMs: 2500,
  prepare({ settings, withTexts }) {
    const featurizer = new Featurizer(settings);
    return (record) => toRecord(record, featurizer, withTexts);
  },
  onlyFeatures: ({ settings, withTexts }) => (withTexts ? undefined : settings),
  packing: { pack: packRecords, unpack: unpackRecords, transfer: (sent) => [sent.features.buffer] },
};

/** The input as ingest's records, a batch for each chunk. */
export function readFeatures(
  input: Input,
  settings: FeatureSettings,
  withTexts = false,
): AsyncGenerator<Batch<FeatureRecord>> {
  const read = withTaxonomy(input.read, settings);
  return readAs({ ...input, read }, FEATURES, { settings, withTexts });
}

export function toRecord(
  record: Accepted,
  featurizer: Featurizer,
  withTexts = false,
): FeatureRecord {
  if (record.type !== "paper") return record;
  const features = featurizer.of(record, withTexts);
  const otherId = otherIdOf(record.paper);
  return otherId ? { ...features, otherId } : features;
}

/** The taxonomy is a feature setting, so it is the model's that counts. */
export function withTaxonomy(read: ReadOptions, settings: FeatureSettings): ReadOptions {
  return { ...read, taxonomy: chosenTaxonomy(settings), multiLabel: settings.multiLabel };
}
