export const VIEWS = 4;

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
  /** The four, as of the last `setCount`. */
  readonly values = new Float64Array(VIEWS);
  readonly #papers: number;
  readonly #inversePriors: Float64Array;
  readonly #inversePriorRoots: Float64Array;
  readonly #logCounts: Float64Array;
  readonly #logTotals = new Float64Array(TABLED_COUNTS);
  #rarity = 0.5;
  #perPaper = 0.5;

  /** `sizes` has each label's papers. No prior is less than `priorFloor` times an even one. */
  constructor(papers: number, sizes: readonly number[], priorFloor: number) {
    this.#papers = papers;
    this.#inversePriors = Float64Array.from(sizes, (size) =>
      Math.min((papers + sizes.length) / (size + 1), sizes.length / priorFloor),
    );
    this.#inversePriorRoots = this.#inversePriors.map(Math.sqrt);
    this.#logCounts = new Float64Array(TABLED_COUNTS * sizes.length);
    for (let total = 0; total < TABLED_COUNTS; total++) {
      this.#logTotals[total] = Math.log((this.#papers + 1) / (total + 1));
    }
  }

  /** Starts on a feature that this many papers have. */
  setTotal(total: number): void {
    this.#rarity =
      total < TABLED_COUNTS ? this.#logTotals[total]! : Math.log((this.#papers + 1) / (total + 1));
    this.#perPaper = 1 / (total + 1);
  }

  setCount(label: number, count: number): void {
    const { values } = this;
    const share = count * this.#perPaper;
    const root = Math.sqrt(share);
    values[0] = share * share;
    values[1] = root * this.#rarity;
    values[2] = this.#logCount(label, count);
    values[3] = root * this.#inversePriorRoots[label]!;
  }

  #logCount(label: number, count: number): number {
    if (count === 0) return 0;
    const at = label * TABLED_COUNTS + count;
    if (count < TABLED_COUNTS && this.#logCounts[at] !== 0) return this.#logCounts[at]!;
    const value = Math.log(1 + count * this.#inversePriors[label]!);
    if (count < TABLED_COUNTS) this.#logCounts[at] = value;
    return value;
  }
}

/** The first three views of the group "label". They tell its size, and stand in for a bias where papers are too few to fit one. */
export function writeSizeViews(papers: number, to: Float32Array, at: number): void {
  to[at] = Math.log(1 + papers);
  to[at + 1] = 1 / (1 + papers);
  to[at + 2] = papers === 0 ? 1 : 0;
}
