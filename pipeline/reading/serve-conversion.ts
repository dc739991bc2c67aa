import type { Chunk } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { release } from "../../shared/memory.js";
import { serveTasks } from "../../shared/worker-pool.js";
import type { PackedBatch } from "./batch.js";
import { batchParser } from "./parse-batch.js";
import type { Conversion } from "./reader.js";

/** What `readAs` gives a thread first. */
export interface ThreadSetup<Setup> {
  read: ReadOptions;
  setup: Setup;
}

/** A thread's side of `readAs`. */
export function serveConversion<Setup, Item, Sent>(
  conversion: Conversion<Setup, Item, Sent>,
): void {
  serveTasks(
    (given: ThreadSetup<Setup>) => chunkConverter(conversion, given),
    ({ items }) => conversion.packing?.transfer?.(items as Sent) ?? [],
  );
}

export function chunkConverter<Setup, Item, Sent>(
  { prepare, onlyFeatures, packing }: Conversion<Setup, Item, Sent>,
  { read, setup }: ThreadSetup<Setup>,
): (chunk: Chunk) => PackedBatch<unknown> {
  const toBatch = batchParser(read, prepare(setup), onlyFeatures?.(setup));
  return (chunk) => {
    const batch = toBatch(chunk);
    // Left to the collector, each 30 chunks would cost a full collection.
    release(chunk.bytes.buffer as ArrayBuffer);
    return packing ? { ...batch, items: packing.pack(batch.items) } : batch;
  };
}
