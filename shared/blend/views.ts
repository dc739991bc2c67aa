import type { RankedCounts } from "../counts/ranked.js";
import { type Features, KINDS } from "../features.js";

export const VIEWS = 3;
/** The numbers that the blend weighs for each label: each view of each kind. */
export const INPUTS = KINDS.length * VIEWS;

const NO_LABEL = -1;
/** Logarithms are most of the cost of scoring, and most counts are small. */
const TABLED_COUNTS = 256;

/**
 * The blend's inputs for one paper. With c = |X_f,y|, t = |X_f|, n papers and a label's prior p,
 * each kind sums three views of its known features:
 *
 *     c / t        sqrt(c / (t + 1)) * ln((n + 1) / (t + 1))        ln(1 + c / p)
 *
 * Each sum is then centred over the labels and divided by the root of the number of features.
 */
export class Views {
  /** At `input * labels + label`. */
  readonly inputs: Float64Array;
  /** The number of known features of each kind. */
  readonly known = new Int32Array(KINDS.length);
  readonly #counts: RankedCounts;
  readonly #inversePriors: Float64Array;
  readonly #lifts: Float64Array;

  constructor(counts: RankedCounts) {
    this.#counts = counts;
    this.inputs = new Float64Array(INPUTS * counts.labels.length);
    this.#inversePriors = Float64Array.from(counts.labels, (_, rank) => 1 / counts.prior(rank));
    this.#lifts = new Float64Array(TABLED_COUNTS * counts.labels.length);
  }

  /**
   * Fills `inputs` and `known`, and gives the number of known features. With `ownLabel`, the paper
   * is one that was learned under that label, and it is seen as if it had not been.
   */
  compute(features: Features, ownLabel = NO_LABEL): number {
    this.inputs.fill(0);
    let known = 0;
    for (let kind = 0; kind < KINDS.length; kind++) {
      const count = this.#sumKind(features, kind, ownLabel);
      if (count > 0) this.#centre(kind, count);
      this.known[kind] = count;
      known += count;
    }
    return known;
  }

  #sumKind(features: Features, kind: number, ownLabel: number): number {
    const source = this.#counts;
    const { row, ranks } = source;
    const { labels, counts } = row;
    const { inputs } = this;
    const labelCount = source.labels.length;
    const own = ownLabel === NO_LABEL ? 0 : 1;
    const papers = source.counts.papers - own;
    const first = kind * VIEWS * labelCount;
    let known = 0;
    for (let i = features[kind]!, end = features[kind + 1]!; i < end; i++) {
      if (!source.read(kind, features[i]!) || row.total <= own) continue;
      known++;
      const total = row.total - own;
      const share = 1 / total;
      const rarity = Math.log((papers + 1) / (total + 1)) / Math.sqrt(total + 1);
      for (let cell = 0; cell < row.length; cell++) {
        const label = ranks[labels[cell]!]!;
        const count = label === ownLabel ? counts[cell]! - 1 : counts[cell]!;
        inputs[first + label]! += count * share;
        inputs[first + labelCount + label]! += Math.sqrt(count) * rarity;
        inputs[first + 2 * labelCount + label]! += this.#lift(label, count);
      }
    }
    return known;
  }

  #lift(label: number, count: number): number {
    if (count >= TABLED_COUNTS) return Math.log(1 + count * this.#inversePriors[label]!);
    const at = label * TABLED_COUNTS + count;
    if (this.#lifts[at] === 0) this.#lifts[at] = Math.log(1 + count * this.#inversePriors[label]!);
    return this.#lifts[at]!;
  }

  #centre(kind: number, known: number): void {
    const { inputs } = this;
    const labelCount = this.#counts.labels.length;
    const scale = 1 / Math.sqrt(known);
    for (let view = 0; view < VIEWS; view++) {
      const start = (kind * VIEWS + view) * labelCount;
      let sum = 0;
      for (let i = start; i < start + labelCount; i++) sum += inputs[i]!;
      const mean = sum / labelCount;
      for (let i = start; i < start + labelCount; i++) inputs[i] = (inputs[i]! - mean) * scale;
    }
  }
}
