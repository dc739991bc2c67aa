import { COUNTED_KINDS, usualKnown } from "../../../shared/model/blend/channels.js";
import { VIEWS, Views } from "../../../shared/model/blend/views.js";
import type { BlendWeights } from "../../../shared/model/blend/weights.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import type { FitKernel } from "./fit-kernel.js";
import type { PaperList } from "./paper-list.js";

/** Papers are taken in groups of about this many features times labels, which bounds their rows. */
const GROUP_CELLS = 2 ** 25;
const CELL_LENGTH = 1 + 2 * VIEWS;
const PREFETCHED = 256;

/** Which counts to read, and whether the papers' own part must come out of them. */
interface Lookup {
  kind: number;
  learned: 0 | 1;
}

/** Gives each paper the views of its features on every label. `columns` places each channel's. */
export function addDenseViews(
  list: PaperList,
  counts: RankedCounts,
  columns: readonly number[],
  weights: BlendWeights,
): void {
  const { call } = list.kernel;
  const rows = new RowWriter(list.kernel, counts, weights);
  for (const [channel, column] of columns.entries()) {
    if (column < 0) continue;
    for (const learned of [1, 0] as const) {
      call.startChannel(channel, learned);
      for (const { blocks, hashes } of inGroups(list, GROUP_CELLS / counts.labels.length)) {
        const distinct = call.startDistinct(hashes);
        for (const { from, to } of blocks) call.numberPapers(from, to);
        rows.write(distinct, call.countDistinct(), { kind: COUNTED_KINDS[channel]!, learned });
        for (const { from, to } of blocks) call.addViews(from, to, distinct, column);
        call.releaseFrom(distinct);
      }
    }
    list.each(call.finishChannel, column, usualKnown(weights, channel));
  }
}

function inGroups({ kernel, blocks }: PaperList, mostHashes: number) {
  const groups: { blocks: PaperList["blocks"]; hashes: number }[] = [];
  for (const block of blocks) {
    const hashes = kernel.call.countHashes(block.from, block.to);
    if (hashes === 0) continue;
    const last = groups.at(-1);
    if (last && last.hashes + hashes <= mostHashes) {
      last.blocks.push(block);
      last.hashes += hashes;
    } else {
      groups.push({ blocks: [block], hashes });
    }
  }
  return groups;
}

/** Papers share most of their features, so each is looked up and viewed only once. */
class RowWriter {
  readonly #kernel: FitKernel;
  readonly #counts: RankedCounts;
  /** As other labels' papers see a label, and as its own do. */
  readonly #views: [Views, Views];

  constructor(kernel: FitKernel, counts: RankedCounts, weights: BlendWeights) {
    const viewsFor = (own: number) => {
      const sizes = counts.labels.map(({ papers }) => Math.max(0, papers - own));
      return new Views(counts.counts.papers - 1, sizes, weights);
    };
    this.#kernel = kernel;
    this.#counts = counts;
    this.#views = [viewsFor(0), viewsFor(1)];
  }

  /** Each hash in a list gives way to the address of its row. */
  write(list: number, length: number, lookup: Lookup): void {
    const end = (list >> 2) + length;
    for (let from = list >> 2; from < end; from += PREFETCHED) {
      this.#writeRows(lookup, from, Math.min(from + PREFETCHED, end));
    }
  }

  #writeRows({ kind, learned }: Lookup, from: number, to: number): void {
    const kernel = this.#kernel;
    const counts = this.#counts;
    counts.counts.prefetch(kind, kernel.ints, from, to);
    for (let i = from; i < to; i++) {
      const isKnown =
        counts.read(kind, kernel.ints[i]!) && counts.row.total - learned >= counts.leastTotal;
      const row = isKnown ? this.#writeRow(kind, learned) : 0;
      kernel.ints[i] = row;
    }
  }

  /** The feature last read, laid out as kernel/views.ts says. */
  #writeRow(kind: number, learned: number): number {
    const { row, ranks, labels } = this.#counts;
    const { call } = this.#kernel;
    const isDense = 2 * row.length > labels.length;
    const length = isDense ? VIEWS * (1 + 2 * labels.length) : 1 + CELL_LENGTH * row.length;
    const start = (isDense ? call.allocateZeros(4 * length) : call.allocate(4 * length)) >> 2;
    const { ints, floats } = this.#kernel;
    if (!isDense) ints[start] = row.length;
    for (let own = 0; own < 2; own++) {
      const views = this.#views[own]!;
      const { values } = views;
      views.setFeature(kind, row.total - learned);
      for (let cell = 0; cell < row.length; cell++) {
        const label = ranks[row.labels[cell]!]!;
        const cellAt = start + 1 + CELL_LENGTH * cell;
        if (!isDense) ints[cellAt] = label;
        const at = isDense
          ? start + VIEWS * (1 + own * labels.length + label)
          : cellAt + 1 + own * VIEWS;
        views.setCount(label, row.counts[cell]! - (own & learned));
        for (let view = 0; view < VIEWS; view++) floats[at + view] = values[view]!;
      }
    }
    return start << 2;
  }
}
