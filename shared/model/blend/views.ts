import { kindNumber } from "../../features.js";

export const VIEWS = 4;

const ABSTRACT = kindNumber("abstract");

export interface ViewChoices {
  /** No prior is less than this times an even one. */
  priorFloor: number;
  firstViews?: true;
}

/** Logarithms are most of the cost here, and most counts are small. */
const TABLED_COUNTS = 128;

/**
 * Four views of how much one feature speaks for a label. With c = |X_f,y|, t = |X_f|, n papers,
 * the label's prior p and the share s = c / (t + 1):
 *
 *     s²        sqrt(s) * ln((n + 1) / (t + 1))        ln(1 + c / p)        sqrt(s / p)
 *
 * Hardly a word of an abstract belongs to one label, so there the first is how usual the word is
 * under the label: sqrt(c / (n p)) * ln((n + 1) / (t + 1)).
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
  readonly #firstViews: boolean;
  #rarity = 0.5;
  /** What turns the fourth view into the first, or -1 where the first is s². */
  #usualness = 0.5;
  #perPaper = 0.5;

  /** `sizes` has each label's papers. */
  constructor(papers: number, sizes: readonly number[], { priorFloor, firstViews }: ViewChoices) {
    this.#firstViews = firstViews === true;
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
  setFeature(kind: number, total: number): void {
    this.#rarity =
      total < TABLED_COUNTS ? this.#logTotals[total]! : Math.log((this.#papers + 1) / (total + 1));
    this.#perPaper = 1 / (total + 1);
    const isWord = kind === ABSTRACT && !this.#firstViews;
    this.#usualness = isWord ? this.#rarity * Math.sqrt((total + 1) / (this.#papers + 1)) : -1;
  }

  setCount(label: number, count: number): void {
    const { values } = this;
    const share = count * this.#perPaper;
    const root = Math.sqrt(share);
    const overPrior = root * this.#inversePriorRoots[label]!;
    values[0] = this.#usualness < 0 ? share * share : overPrior * this.#usualness;
    values[1] = root * this.#rarity;
    values[2] = this.#logCount(label, count);
    values[3] = overPrior;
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
