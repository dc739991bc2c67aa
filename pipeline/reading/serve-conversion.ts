import type { Chunk } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { serveTasks } from "../../shared/worker-pool.js";
import { toBatch } from "./parse-batch.js";
import type { Conversion } from "./reader.js";

/** A thread's side of `readAs`. */
export function serveConversion<Setup, Item, Sent>({
  prepare,
  packing,
}: Conversion<Setup, Item, Sent>): void {
  serveTasks(
    ({ read, setup }: { read: ReadOptions; setup: Setup }) => {
      const convert = prepare(setup);
      return (chunk: Chunk) => {
        const batch = toBatch(chunk, read, convert);
        return packing ? { ...batch, items: packing.pack(batch.items) } : batch;
      };
    },
    ({ items }) => packing?.transfer?.(items as Sent) ?? [],
  );
}
