import type { Counts } from "./counts.js";
import { withCountsKernel } from "./counts-kernel.js";
import { SegmentWriter } from "./segment.js";

export interface BaseOptions {
  /** A new segment starts once one has passed this size. */
  segmentBytes?: number;
  /** Leaves out the features that fewer papers have. */
  leastTotal?: number;
}

/**
 * All of the counts, as segments that add up to them. Equal counts give equal bytes.
 * The counts must not change until the last segment has been taken.
 */
export function* encodeCounts(counts: Counts, options: BaseOptions = {}): Generator<Buffer> {
  const { segmentBytes = 4 * 2 ** 20, leastTotal = Number.NEGATIVE_INFINITY } = options;
  const labels = counts.labels.all();
  const ranks = new Int32Array(counts.labels.idCount);
  for (const [rank, label] of labels.entries()) ranks[label.id] = rank;
  const keys = labels.map((label) => label.key);
  let spellings = labels.flatMap((label) => counts.labels.spellingsOf(label.id));

  // Every segment names all labels, so with many it grows until they are a small part of it.
  const leastBytes = Math.max(segmentBytes, 4 * keys.reduce((sum, key) => sum + key.length, 0));

  let writer = new SegmentWriter();
  for (const [index, part] of counts.parts.entries()) {
    if (writer.length >= leastBytes) {
      yield writer.finish({ labels: keys, spellings });
      writer = new SegmentWriter();
      spellings = [];
    }
    if (part.size === 0) continue;
    withCountsKernel((kernel) => {
      const { slots, pool } = part.memory;
      const [slotsAt, poolAt] = [kernel.put(slots), kernel.put(pool)];
      kernel.call.setRanks(kernel.put(ranks), ranks.length);
      kernel.call.listCells(slotsAt, slots.length / 2, poolAt, leastTotal);
      writer.writeRun(index, kernel);
    });
  }
  yield writer.finish({ labels: keys, spellings });
}
