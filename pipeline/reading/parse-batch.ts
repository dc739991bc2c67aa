import { Featurizer } from "../../services/ingest/features/featurizer.js";
import { PlainReader } from "../../services/ingest/formats/plain.js";
import type { Chunk } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { parseChunk } from "../../services/ingest/input/parse-chunk.js";
import type { Outcome } from "../../services/ingest/outcome.js";
import type { FeatureSettings } from "../../shared/settings.js";
import { addOutcome, type Batch, type Convert, emptyBatch } from "./batch.js";

/** Parses chunks, and makes an item of each paper and retraction. See `Conversion` for `onlyFeatures`. */
export function batchParser<Item>(
  options: ReadOptions,
  convert: Convert<Item>,
  onlyFeatures?: FeatureSettings,
): (chunk: Chunk) => Batch<Item> {
  const plain = onlyFeatures && PlainReader.of(new Featurizer(onlyFeatures), options);
  return (chunk) => {
    const batch = emptyBatch<Item>(chunk);
    const add = (outcome: Outcome, line: number, rawText: () => string) =>
      addOutcome(batch, convert, options, outcome, line, rawText);
    parseChunk(chunk, options, add, plain);
    return batch;
  };
}
