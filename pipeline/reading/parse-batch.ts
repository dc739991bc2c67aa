import type { Chunk } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { parseChunk } from "../../services/ingest/input/parse-chunk.js";
import { addOutcome, type Batch, type Convert, emptyBatch } from "./batch.js";

/** Parses a chunk, and makes an item of each paper and retraction. */
export function toBatch<Item>(
  chunk: Chunk,
  options: ReadOptions,
  convert: Convert<Item>,
): Batch<Item> {
  const batch = emptyBatch<Item>(chunk);
  parseChunk(chunk, options, (outcome, line, rawText) =>
    addOutcome(batch, convert, options, outcome, line, rawText),
  );
  return batch;
}
