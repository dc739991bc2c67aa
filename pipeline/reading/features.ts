import { Featurizer } from "../../services/ingest/features/featurizer.js";
import type { Chunk } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import type { FeatureRecord } from "../../shared/features.js";
import { chosenTaxonomy, type FeatureSettings } from "../../shared/settings.js";
import { type Accepted, type Batch, type PackedBatch, toBatch } from "./batch.js";
import { type Input, mapChunks } from "./input.js";
import { FEATURES_THREAD } from "./jobs.js";
import { type PackedRecords, unpackRecords } from "./packing.js";

export interface FeatureSetup {
  read: ReadOptions;
  settings: FeatureSettings;
  withTexts: boolean;
}

/** The input as ingest's records, a batch for each chunk. */
export function readFeatures(
  input: Input,
  settings: FeatureSettings,
  withTexts = false,
): AsyncGenerator<Batch<FeatureRecord>> {
  const read = withTaxonomy(input.read, settings);
  const setup: FeatureSetup = { read, settings, withTexts };
  return mapChunks(
    { ...input, read },
    {
      here: featureWork(setup),
      script: FEATURES_THREAD,
      setup: () => setup,
      unpack: (batch: PackedBatch<PackedRecords>) => ({
        ...batch,
        items: unpackRecords(batch.items),
      }),
    },
  );
}

export function featureWork({ read, settings, withTexts }: FeatureSetup) {
  const featurizer = new Featurizer(settings);
  return (chunk: Chunk) =>
    toBatch(chunk, read, (record) => toRecord(record, featurizer, withTexts));
}

export function toRecord(
  record: Accepted,
  featurizer: Featurizer,
  withTexts = false,
): FeatureRecord {
  return record.type === "paper" ? featurizer.extract(record.paper, withTexts) : record;
}

/** The taxonomy is a feature setting, so it is the model's that counts. */
export function withTaxonomy(read: ReadOptions, settings: FeatureSettings): ReadOptions {
  return { ...read, taxonomy: chosenTaxonomy(settings) };
}
