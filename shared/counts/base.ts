import type { Counts } from "./counts.js";
import { Row } from "./row.js";
import { SegmentWriter } from "./segment.js";
import { PART_BITS } from "./table-part.js";

export interface BaseOptions {
  /** A new segment starts once one has passed this size. */
  segmentBytes?: number;
  /** Chooses the features to write. The row's labels are ids. */
  keep?: (kind: number, row: Row) => boolean;
}

/**
 * All of the counts, as segments that add up to them. Equal counts give equal bytes.
 * The counts must not change until the last segment has been taken.
 */
export function* encodeCounts(counts: Counts, options: BaseOptions = {}): Generator<Buffer> {
  const { segmentBytes = 4 * 2 ** 20, keep } = options;
  const labels = counts.labels.list();
  const ranks = new Int32Array(counts.labels.idCount);
  for (const [rank, label] of labels.entries()) ranks[label.id] = rank;
  const keys = labels.map((label) => label.key);
  let spellings = labels.flatMap((label) => counts.labels.spellingsOf(label.id));

  const row = new Row(counts.labels.idCount);
  let writer = new SegmentWriter();
  for (const [index, part] of counts.parts.entries()) {
    if (writer.length >= segmentBytes) {
      yield writer.finish({ labels: keys, spellings });
      writer = new SegmentWriter();
      spellings = [];
    }
    const sorted = part.sortedKeys();
    for (let i = 0; i < sorted.length; i++) {
      part.read(sorted[i]!, row);
      if (keep && !keep(index >> PART_BITS, row)) continue;
      sortByRank(row, ranks);
      writer.write(index, sorted[i]!, row);
    }
  }
  yield writer.finish({ labels: keys, spellings });
}

/** Replaces ids by ranks, with an insertion sort because rows are short. */
function sortByRank({ labels, counts, length }: Row, ranks: Int32Array): void {
  for (let i = 0; i < length; i++) {
    const rank = ranks[labels[i]!]!;
    const count = counts[i]!;
    let at = i;
    for (; at > 0 && labels[at - 1]! > rank; at--) {
      labels[at] = labels[at - 1]!;
      counts[at] = counts[at - 1]!;
    }
    labels[at] = rank;
    counts[at] = count;
  }
}
