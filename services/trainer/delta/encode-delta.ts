import { Row } from "../../../shared/counts/row.js";
import { SegmentWriter } from "../../../shared/counts/segment.js";
import { PART_BITS } from "../../../shared/counts/table-part.js";
import { type Features, KINDS } from "../../../shared/features.js";
import { foldLabel } from "../../../shared/paper.js";
import { Kernel } from "../../../shared/wasm.js";

/** One paper to add to the counts, or to take out of them. */
export interface CountChange {
  label: string;
  features: Features;
  sign: 1 | -1;
}

/** See the files in `kernel`. */
interface Functions {
  startDelta(kinds: number, partBits: number): void;
  countPaper(features: number): void;
  makeRoom(): number;
  dealPaper(features: number, label: number, sign: number): void;
  sumPart(part: number): number;
}

let kept: Kernel<Functions> | undefined;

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

  const kernel = kept ?? new Kernel<Functions>("services/trainer/delta");
  const start = kernel.call.allocate(0);
  kept = undefined;
  const cellsAt = deal(kernel, [...byLabel.values()]);
  const writer = new SegmentWriter();
  const row = new Row(byLabel.size);
  for (let part = 0; part < KINDS.length << PART_BITS; part++) {
    const length = 3 * kernel.call.sumPart(part);
    writeRows(writer, part, kernel.ints, cellsAt >> 2, (cellsAt >> 2) + length, row);
  }
  kernel.call.releaseFrom(start);
  if (!kernel.isBloated) kept = kernel;
  return writer.finish({ labels: [...byLabel.keys()], spellings: [...spellings] });
}

function deal(kernel: Kernel<Functions>, groups: CountChange[][]): number {
  const { call } = kernel;
  const copies: number[] = [];
  call.startDelta(KINDS.length, PART_BITS);
  for (const group of groups) {
    for (const { features } of group) {
      const copy = call.allocate(4 * features.length);
      kernel.unsigned.set(features, copy >> 2);
      call.countPaper(copy);
      copies.push(copy);
    }
  }
  const cellsAt = call.makeRoom();
  let next = 0;
  for (const [label, group] of groups.entries()) {
    for (const { sign } of group) call.dealPaper(copies[next++]!, label, sign);
  }
  return cellsAt;
}

function writeRows(
  writer: SegmentWriter,
  part: number,
  cells: Int32Array,
  start: number,
  end: number,
  row: Row,
): void {
  for (let at = start; at < end; ) {
    const key = cells[at]!;
    let length = 0;
    for (; at < end && cells[at] === key; at += 3) {
      row.labels[length] = cells[at + 1]!;
      row.counts[length++] = cells[at + 2]!;
    }
    row.length = length;
    writer.write(part, key, row);
  }
}
