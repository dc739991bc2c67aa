import { foldLabel } from "../../paper.js";
import type { Counts } from "./counts.js";
import { withCountsKernel } from "./counts-kernel.js";
import { SegmentWriter } from "./segment.js";

export interface BaseOptions {
  /** A new segment starts once one has passed this size. */
  segmentBytes?: number;
  /** Leaves out the features that fewer papers have. */
  leastTotal?: number;
  /** Gives labels other names. The counts of those that come to share one are added up. */
  nameOf?(label: string): string;
}

/**
 * All of the counts, as segments that add up to them. Equal counts give equal bytes.
 * The counts must not change until the last segment has been taken.
 */
export function* encodeCounts(counts: Counts, options: BaseOptions = {}): Generator<Buffer> {
  const { segmentBytes = 4 * 2 ** 20, leastTotal = Number.NEGATIVE_INFINITY } = options;
  const labels = counts.labels.all();
  const ranks = new Int32Array(counts.labels.idCount);
  const { nameOf } = options;
  const keys = labels.map(({ key }) => (nameOf ? foldLabel(nameOf(key)) : key));
  const rankOf = new Map(keys.map((key, rank) => [key, rank]));
  for (const [i, label] of labels.entries()) ranks[label.id] = rankOf.get(keys[i]!)!;
  let spellings = labels.flatMap((label) => counts.labels.spellingsOf(label.id));
  if (nameOf) spellings = spellings.map(([text, papers]) => [nameOf(text), papers]);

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
      if (rankOf.size < keys.length) kernel.call.combine(keys.length);
      writer.writeRun(index, kernel);
    });
  }
  yield writer.finish({ labels: keys, spellings });
}
