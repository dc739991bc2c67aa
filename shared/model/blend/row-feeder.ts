import type { Kernel } from "../../wasm.js";
import type { RankedCounts } from "../counts/ranked.js";
import { COUNTED_KINDS } from "./channels.js";
import type { BlendWeights } from "./weights.js";

/** See rows.ts and views.ts in shared/kernel. */
export interface RowFunctions {
  startRows(ranks: number, idCount: number): void;
  lookUpRows(parts: number, kinds: number, from: number, to: number, rows: number): void;
  newViews(
    papers: number,
    sizes: number,
    labels: number,
    priorFloor: number,
    hasUsualness: boolean,
  ): number;
}

/** So many are prefetched at once. */
const MOST_ROWS = 256;
const ROOM = 2 ** 16;
/** A kernel finds a row sooner, so it gets a copy of a small table that is read much. */
const WHOLE_COPY = { mostBytes: 32 * 2 ** 20, bytesPerLookUp: 256 };

/** Gives rows of the count table to a kernel, which works out their views. */
export class RowFeeder {
  /** The address of the list of the rows that were fed last. */
  readonly rows: number;
  readonly #kernel: Kernel<RowFunctions>;
  readonly #counts: RankedCounts;
  readonly #rowsAtOnce: number;
  /** Room for the whole table, and how many look-ups are left before it is worth copying. */
  readonly #whole: { parts: number; kinds: number; lookUpsLeft: number } | undefined;

  /** What it allocates must stay for as long as it is used. */
  constructor(kernel: Kernel<RowFunctions>, counts: RankedCounts) {
    const longestRow = 2 + 2 * counts.ranks.length;
    this.#kernel = kernel;
    this.#counts = counts;
    this.#rowsAtOnce = Math.min(MOST_ROWS, Math.ceil(ROOM / longestRow));
    this.rows = kernel.call.allocate(4 * this.#rowsAtOnce * longestRow);
    kernel.call.startRows(kernel.put(counts.ranks), counts.ranks.length);
    const { bytes, parts } = counts.counts;
    if (bytes > WHOLE_COPY.mostBytes) return;
    this.#whole = {
      parts: kernel.call.allocate(8 * parts.length + bytes),
      kinds: kernel.put(COUNTED_KINDS),
      lookUpsLeft: MOST_ROWS + bytes / WHOLE_COPY.bytesPerLookUp,
    };
  }

  /** The address of views for a model without `leftOut` papers, of which each label loses `own`. */
  newViews({ priorFloor, firstViews }: BlendWeights, leftOut = 0, own = 0): number {
    const { counts, labels } = this.#counts;
    const sizes = this.#kernel.put(
      Float64Array.from(labels, ({ papers }) => Math.max(0, papers - own)),
    );
    const papers = counts.papers - leftOut;
    return this.#kernel.call.newViews(papers, sizes, labels.length, priorFloor, !firstViews);
  }

  /**
   * Feeds the rows of the first features that are listed between two addresses, each as a channel
   * and a hash. Gives the address of the first that is left.
   */
  feed(from: number, to: number): number {
    const { call, ints } = this.#kernel;
    const end = Math.min(to, from + 8 * this.#rowsAtOnce);
    const whole = this.#whole;
    if (whole && whole.lookUpsLeft <= 0) {
      call.lookUpRows(whole.parts, whole.kinds, from, end, this.rows);
      return end;
    }
    this.#counts.counts.copyRows(COUNTED_KINDS, ints, from >> 2, end >> 2, this.rows >> 2);
    if (whole) whole.lookUpsLeft -= (end - from) >> 3;
    if (whole && whole.lookUpsLeft <= 0) this.#copyWhole(whole.parts >> 2);
    return end;
  }

  #copyWhole(list: number): void {
    const { ints } = this.#kernel;
    const { parts } = this.#counts.counts;
    let end = list + 2 * parts.length;
    for (const [place, { memory }] of parts.entries()) {
      for (const [field, array] of [memory.slots, memory.pool].entries()) {
        ints[list + 2 * place + field] = end << 2;
        ints.set(array, end);
        end += array.length;
      }
    }
  }
}
