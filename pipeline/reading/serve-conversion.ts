import type { Chunk } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { release } from "../../shared/memory.js";
import { serveTasks } from "../../shared/worker-pool.js";
import type { PackedBatch } from "./batch.js";
import { batchParser } from "./parse-batch.js";
import type { Conversion } from "./reader.js";

/** A thread's side of `readAs`. It serves the conversion that `choose` gives for the setup. */
export function serveConversion<Setup>(
  choose: (setup: Setup) => Conversion<Setup, unknown, unknown>,
): void {
  let packing: Conversion<Setup, unknown, unknown>["packing"];
  serveTasks(
    ({ read, setup }: { read: ReadOptions; setup: Setup }) => {
      const conversion = choose(setup);
      const toBatch = batchParser(
        read,
        conversion.prepare(setup),
        conversion.onlyFeatures?.(setup),
      );
      packing = conversion.packing;
      return (chunk: Chunk): PackedBatch<unknown> => {
        const batch = toBatch(chunk);
        // Left to the collector, each 30 chunks would cost a full collection.
        release(chunk.bytes.buffer as ArrayBuffer);
        return packing ? { ...batch, items: packing.pack(batch.items) } : batch;
      };
    },
    ({ items }) => packing?.transfer?.(items) ?? [],
  );
}
