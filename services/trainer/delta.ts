import { Row } from "../../shared/counts/row.js";
import { SegmentWriter } from "../../shared/counts/segment.js";
import { KEY_BITS, KEY_MASK, PART_BITS } from "../../shared/counts/table-part.js";
import { type Features, KINDS } from "../../shared/features.js";
import { foldLabel } from "../../shared/paper.js";
import { PairSorter } from "./radix-sort.js";

/** One paper to add to the counts, or to take out of them. */
export interface CountChange {
  label: string;
  features: Features;
  sign: 1 | -1;
}

const sorter = new PairSorter();

/** Sums changes into one segment. Sorting beats a hash table here, and segments are sorted anyway. */
export function encodeDelta(changes: readonly CountChange[]): Buffer {
  const byLabel = new Map<string, CountChange[]>();
  const spellings = new Map<string, number>();
  for (const change of changes) {
    const key = foldLabel(change.label);
    const group = byLabel.get(key);
    if (group) group.push(change);
    else byLabel.set(key, [change]);
    const spelling = change.label.trim();
    spellings.set(spelling, (spellings.get(spelling) ?? 0) + change.sign);
  }

  const groups = [...byLabel.values()];
  const writer = new SegmentWriter();
  const row = new Row(groups.length);
  for (let kind = 0; kind < KINDS.length; kind++) {
    const length = gather(groups, kind);
    sorter.sort(length);
    writeRows(writer, kind, length, row);
  }
  return writer.finish({ labels: [...byLabel.keys()], spellings: [...spellings] });
}

/** Lists (hash, label and sign) label by label, so the stable sort leaves equal cells together. */
function gather(groups: CountChange[][], kind: number): number {
  let length = 0;
  for (const group of groups) {
    for (const { features } of group) length += features[kind + 1]! - features[kind]!;
  }
  sorter.reserve(length);
  const { keys, values } = sorter;
  let at = 0;
  for (let label = 0; label < groups.length; label++) {
    for (const { features, sign } of groups[label]!) {
      const value = (label << 1) | (sign < 0 ? 1 : 0);
      for (let i = features[kind]!, end = features[kind + 1]!; i < end; i++, at++) {
        keys[at] = features[i]!;
        values[at] = value;
      }
    }
  }
  return length;
}

function writeRows(writer: SegmentWriter, kind: number, length: number, row: Row): void {
  const { keys, values } = sorter;
  for (let i = 0; i < length; ) {
    const hash = keys[i]!;
    let cells = 0;
    while (i < length && keys[i] === hash) {
      const label = values[i]! >> 1;
      let amount = 0;
      for (; i < length && keys[i] === hash && values[i]! >> 1 === label; i++) {
        amount += 1 - 2 * (values[i]! & 1);
      }
      if (amount === 0) continue;
      row.labels[cells] = label;
      row.counts[cells++] = amount;
    }
    row.length = cells;
    if (cells > 0) writer.write((kind << PART_BITS) | (hash >>> KEY_BITS), hash & KEY_MASK, row);
  }
}
