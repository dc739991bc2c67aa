import type { RankedCounts } from "../counts/ranked.js";
import { KINDS } from "../features.js";

export const VIEWS = 4;
/** The numbers that the blend weighs for each label: each view of each kind. */
export const INPUTS = KINDS.length * VIEWS;

const NO_LABEL = -1;
/** Logarithms are most of the cost here, and most counts are small. */
const TABLED_COUNTS = 128;

/**
 * Four views of how much one feature speaks for a label. With c = |X_f,y|, t = |X_f|, n papers,
 * the label's prior p and the share s = c / (t + 1):
 *
 *     s²        sqrt(s) * ln((n + 1) / (t + 1))        ln(1 + c / p)        sqrt(s / p)
 *
 * All are 0 where c is 0, so only the labels in the feature's row have any.
 */
export class Views {
  /** The places of the labels in the row. */
  readonly labels: Int32Array;
  /** At `cell * VIEWS + view`. */
  readonly values: Float64Array;
  readonly #counts: RankedCounts;
  readonly #papers: number;
  readonly #inversePriors: Float64Array;
  readonly #inversePriorRoots: Float64Array;
  readonly #logCounts: Float64Array;
  readonly #logTotals = new Float64Array(TABLED_COUNTS);

  constructor(counts: RankedCounts) {
    this.labels = new Int32Array(counts.row.labels.length);
    this.values = new Float64Array(counts.row.labels.length * VIEWS);
    this.#counts = counts;
    this.#papers = counts.counts.papers;
    this.#inversePriors = Float64Array.from(counts.labels, (_, rank) => 1 / counts.prior(rank));
    this.#inversePriorRoots = this.#inversePriors.map(Math.sqrt);
    this.#logCounts = new Float64Array(TABLED_COUNTS * counts.labels.length);
    for (let total = 0; total < TABLED_COUNTS; total++) {
      this.#logTotals[total] = Math.log((this.#papers + 1) / (total + 1));
    }
  }

  /**
   * Looks a feature up, and gives the number of cells filled: 0 if it is unknown. With `ownLabel`,
   * the feature is of a paper learned under that label, and is seen without that paper.
   */
  read(kind: number, hash: number, ownLabel = NO_LABEL): number {
    const { row, ranks } = this.#counts;
    if (!this.#counts.read(kind, hash)) return 0;
    const total = ownLabel === NO_LABEL ? row.total : row.total - 1;
    if (total === 0) return 0;
    const { labels, values } = this;
    const rarity =
      total < TABLED_COUNTS ? this.#logTotals[total]! : Math.log((this.#papers + 1) / (total + 1));
    const perPaper = 1 / (total + 1);
    for (let cell = 0, at = 0; cell < row.length; cell++, at += VIEWS) {
      const label = ranks[row.labels[cell]!]!;
      const count = label === ownLabel ? row.counts[cell]! - 1 : row.counts[cell]!;
      const share = count * perPaper;
      const root = Math.sqrt(share);
      labels[cell] = label;
      values[at] = share * share;
      values[at + 1] = root * rarity;
      values[at + 2] = this.#logCount(label, count);
      values[at + 3] = root * this.#inversePriorRoots[label]!;
    }
    return row.length;
  }

  #logCount(label: number, count: number): number {
    const at = label * TABLED_COUNTS + count;
    if (count < TABLED_COUNTS && this.#logCounts[at] !== 0) return this.#logCounts[at]!;
    const value = Math.log(1 + count * this.#inversePriors[label]!);
    if (count < TABLED_COUNTS) this.#logCounts[at] = value;
    return value;
  }
}
