import { COUNTED_KINDS } from "../../../shared/model/blend/channels.js";
import { VIEWS, Views } from "../../../shared/model/blend/views.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import type { FitKernel } from "./fit-kernel.js";
import type { Subject } from "./subjects.js";

/** Papers are taken in groups of up to this many features times labels, which bounds their rows. */
const GROUP_CELLS = 2 ** 24;
const CELL_LENGTH = 1 + 2 * VIEWS;
const PREFETCHED = 256;

/** For each of some papers, three numbers: its place, and where a stretch of its hashes starts and ends. */
type Stretches = Int32Array;

/** Which counts to read, and whether the papers' own part must come out of them. */
interface Lookup {
  kind: number;
  learned: 0 | 1;
}

/** Gives each paper the views of its features on every label. `columns` places each channel's. */
export function addDenseViews(
  kernel: FitKernel,
  counts: RankedCounts,
  papers: readonly Subject[],
  columns: readonly number[],
  priorFloor: number,
): void {
  const copies = papers.map(({ lists }) => kernel.put(lists));
  const rows = new RowWriter(kernel, counts, priorFloor);
  for (const [channel, column] of columns.entries()) {
    if (column < 0) continue;
    const known = new Int32Array(papers.length);
    for (const learned of [1, 0] as const) {
      const stretches = stretchesOf(papers, copies, channel, learned);
      for (const group of inGroups(stretches, GROUP_CELLS / counts.labels.length)) {
        const list = rows.write(group, { kind: COUNTED_KINDS[channel]!, learned });
        addGroup(kernel, papers, group, list, column, known);
        kernel.call.releaseFrom(list);
      }
    }
    centreChannel(kernel, papers, column, known);
  }
}

/** The hashes of one channel that the papers did or did not add to the counts, by their addresses. */
function stretchesOf(
  papers: readonly Subject[],
  copies: number[],
  channel: number,
  learned: number,
) {
  const stretches = new Int32Array(3 * papers.length);
  let length = 0;
  for (let paper = 0; paper < papers.length; paper++) {
    const { lists, learnedEnds } = papers[paper]!;
    const start = learned ? lists[channel]! : learnedEnds[channel]!;
    const end = learned ? learnedEnds[channel]! : lists[channel + 1]!;
    if (start === end) continue;
    stretches[length++] = paper;
    stretches[length++] = copies[paper]! + 4 * start;
    stretches[length++] = copies[paper]! + 4 * end;
  }
  return stretches.subarray(0, length);
}

function inGroups(stretches: Stretches, mostFeatures: number): Stretches[] {
  const groups: Stretches[] = [];
  for (let start = 0, end = 0; start < stretches.length; start = end) {
    for (let features = 0; end < stretches.length && features <= mostFeatures; end += 3) {
      features += (stretches[end + 2]! - stretches[end + 1]!) >> 2;
    }
    groups.push(stretches.subarray(start, end));
  }
  return groups;
}

function addGroup(
  { call }: FitKernel,
  papers: readonly Subject[],
  group: Stretches,
  rows: number,
  column: number,
  known: Int32Array,
): void {
  for (let at = 0; at < group.length; at += 3) {
    const { truthsAt, values } = papers[group[at]!]!;
    const to = values + 4 * column;
    known[group[at]!]! += call.addViews(group[at + 1]!, group[at + 2]!, rows, truthsAt, to);
  }
}

function centreChannel(
  { call }: FitKernel,
  papers: readonly Subject[],
  column: number,
  known: Int32Array,
) {
  for (let i = 0; i < papers.length; i++) {
    if (known[i]! > 0) call.centreViews(papers[i]!.values + 4 * column, known[i]!);
    papers[i]!.known += known[i]!;
  }
}

/** Papers share most of their features, so each is looked up and viewed only once. */
class RowWriter {
  readonly #kernel: FitKernel;
  readonly #counts: RankedCounts;
  /** As other labels' papers see a label, and as its own do. */
  readonly #views: [Views, Views];

  constructor(kernel: FitKernel, counts: RankedCounts, priorFloor: number) {
    const viewsFor = (own: number) => {
      const sizes = counts.labels.map(({ papers }) => Math.max(0, papers - own));
      return new Views(counts.counts.papers - 1, sizes, priorFloor);
    };
    this.#kernel = kernel;
    this.#counts = counts;
    this.#views = [viewsFor(0), viewsFor(1)];
  }

  /** Replaces the hashes by numbers, and gives the list that has each number's row. */
  write(group: Stretches, lookup: Lookup): number {
    const kernel = this.#kernel;
    let size = 0;
    for (let at = 0; at < group.length; at += 3) size += (group[at + 2]! - group[at + 1]!) >> 2;
    const list = kernel.call.startDistinct(size);
    let count = 0;
    for (let at = 0; at < group.length; at += 3) {
      count = kernel.call.numberHashes(group[at + 1]!, group[at + 2]!);
    }
    for (let first = 0; first < count; first += PREFETCHED) {
      const to = Math.min(first + PREFETCHED, count);
      this.#writeRows(lookup, (list >> 2) + first, (list >> 2) + to);
    }
    return list;
  }

  /** Each hash in `ints[from..to)` gives way to the address of its row. */
  #writeRows({ kind, learned }: Lookup, from: number, to: number): void {
    const [kernel, counts] = [this.#kernel, this.#counts];
    counts.counts.prefetch(kind, kernel.ints, from, to);
    for (let i = from; i < to; i++) {
      const isKnown =
        counts.read(kind, kernel.ints[i]!) && counts.row.total - learned >= counts.leastTotal;
      const row = isKnown ? this.#writeRow(learned) : 0;
      kernel.ints[i] = row;
    }
  }

  /** The feature last read, laid out as kernel/held-out.ts says. */
  #writeRow(learned: number): number {
    const { row, ranks } = this.#counts;
    const address = this.#kernel.call.allocate(4 + 4 * CELL_LENGTH * row.length);
    const { ints, floats } = this.#kernel;
    ints[address >> 2] = row.length;
    for (let own = 0; own < 2; own++) {
      const views = this.#views[own]!;
      const { values } = views;
      views.setTotal(row.total - learned);
      for (let cell = 0, at = (address >> 2) + 1; cell < row.length; cell++, at += CELL_LENGTH) {
        const label = ranks[row.labels[cell]!]!;
        ints[at] = label;
        views.setCount(label, row.counts[cell]! - (own & learned));
        for (let view = 0; view < VIEWS; view++)
          floats[at + 1 + own * VIEWS + view] = values[view]!;
      }
    }
    return address;
  }
}
