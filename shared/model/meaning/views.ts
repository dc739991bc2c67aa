import type { Features } from "../../features.js";
import type { Label } from "../counts/labels.js";
import { CONSTANT, type WordShare } from "./embedder.js";
import { type LabelVector, LabelVectors, OWN, OWN_PAPERS, RIDGE, SUM } from "./label-vectors.js";
import { CONSTANT_AT, VECTOR_BYTES } from "./layout.js";
import { type MeaningSums, RIDGE_SIZE } from "./sums.js";

/** Where the cosine to a label's sum lies among its views. */
export const COSINE_VIEW = 4;

/** A paper in the sums has a leverage of at most 0.53. One that a saved model pruned may seem to have more. */
const MOST_LEVERAGE = 0.75;

/** A paper to take out of the sums. */
export interface LeftOut {
  /** Its vector as it was learned, which may have more fields than are shown. */
  vector: Float32Array;
  /** Ranks. */
  labels: readonly number[];
}

/** Where to write each label's views: from `to[at]` on, `stride` apart. */
export interface Target {
  to: Float32Array;
  at: number;
  stride: number;
}

/**
 * Eight views of how well a paper's vector x suits a label. The label has a share p of the papers,
 * 1 being even, and its own vector makes up the part u of its sum. r is the ridge regression of "has
 * the label" on x; c and o are the cosines of x to the sum and to the own vector. k is its
 * `crowding`, with which labels that say the same share the prior of one.
 *
 *     r     r / sqrt(p)     r / p     k u          c     c u     o     o u
 *
 * All are linear in x and its constant, so a score can be taken apart word by word.
 */
export class MeaningViews {
  readonly #sums: MeaningSums;
  readonly #vectors: LabelVectors;
  readonly #labels: readonly Label[];
  readonly #byRank: (LabelVector | undefined)[] = [];

  constructor(sums: MeaningSums, labels: readonly Label[]) {
    this.#vectors = LabelVectors.of(sums);
    this.#sums = sums;
    this.#labels = labels;
  }

  /** Writes a paper's vector as the sums took them, and tells whether any word went into it. */
  embed(features: Features, to: Float32Array): boolean {
    return this.#vectors.embedder.embed(features, to, this.#sums) > 0;
  }

  sharesOf(features: Features): WordShare[] {
    return this.#vectors.embedder.shares(features, this.#sums);
  }

  write(vector: Float32Array, ranks: Int32Array, target: Target, leftOut?: LeftOut): void {
    const { kernel, vectorsPerLabel } = this.#vectors;
    const evenShare = this.#vectors.evenShare(leftOut?.labels.length ?? 0);
    const hasRidge = vectorsPerLabel > RIDGE;
    const inverse = leftOut ? this.#vectors.inverse() : 0;
    this.#resolve(ranks);

    const shown = kernel.put(vector);
    const dots = this.#multiply(shown, ranks);
    const isPartial = leftOut !== undefined && leftOut.vector !== vector;
    const learned = isPartial ? kernel.put(leftOut.vector) : shown;
    const learnedDots = isPartial ? this.#multiply(learned, ranks) : dots;
    const pull = inverse === 0 ? 0 : this.#pull(inverse, learned, shown);

    const { floats, call } = kernel;
    const { to, stride } = target;
    const constant = vector[CONSTANT_AT]! / CONSTANT;
    for (let place = 0, at = target.at; place < ranks.length; place++, at += stride) {
      const label = this.#byRank[ranks[place]!]!;
      const from = place * vectorsPerLabel;
      const isOwn = leftOut?.labels.includes(ranks[place]!) ? 1 : 0;
      const papers = label.papers - isOwn + label.ownPapers;
      let { square } = label;
      let toSum = floats[dots + from + SUM]!;
      if (isOwn) {
        toSum -= call.dot(shown, learned) - CONSTANT ** 2;
        square += call.dot(learned, learned) - CONSTANT ** 2 - 2 * floats[learnedDots + from]!;
      }
      // Rounding leaves a little of a sum whose only paper is taken out.
      const cosine = papers > 0 && square > 0.01 ? toSum / Math.sqrt(square) : 0;
      const ridge = hasRidge
        ? floats[dots + from + RIDGE]! - pull * (isOwn - floats[learnedDots + from + RIDGE]!)
        : 0;
      const rarity = evenShare / Math.max(papers, OWN_PAPERS);
      const ownPart = papers > 0 ? label.ownPapers / papers : 0;
      const toOwn = floats[dots + from + OWN]!;
      to[at] = ridge;
      to[at + 1] = ridge * Math.sqrt(rarity);
      to[at + 2] = ridge * rarity;
      to[at + 3] = constant * label.crowding * ownPart;
      to[at + COSINE_VIEW] = cosine;
      to[at + 5] = cosine * ownPart;
      to[at + 6] = toOwn;
      to[at + 7] = toOwn * ownPart;
    }
    call.releaseFrom(shown);
  }

  /** The cosine to the own vector of each of many labels, and no other view. */
  writeOwnCosines(vector: Float32Array, ranks: Int32Array, to: Float64Array): void {
    const { kernel } = this.#vectors;
    this.#resolve(ranks);
    const shown = kernel.put(vector);
    for (let place = 0; place < ranks.length; place++) {
      const { address, ownPapers } = this.#byRank[ranks[place]!]!;
      to[place] = ownPapers > 0 ? kernel.call.dot(address + OWN * VECTOR_BYTES, shown) : -1;
    }
    kernel.call.releaseFrom(shown);
  }

  /** Comes before all other use of the kernel, as what it allocates must stay. */
  #resolve(ranks: Int32Array): void {
    for (const rank of ranks) this.#byRank[rank] ??= this.#vectors.get(this.#labels[rank]!.key);
  }

  /** Gives the index in `floats` of the dot products with each vector of each label. */
  #multiply(vector: number, ranks: Int32Array): number {
    const { kernel, vectorsPerLabel } = this.#vectors;
    const list = kernel.call.allocate(4 * ranks.length * (1 + vectorsPerLabel));
    const end = list + 4 * ranks.length;
    const { ints } = kernel;
    for (let place = 0; place < ranks.length; place++) {
      ints[(list >> 2) + place] = this.#byRank[ranks[place]!]!.address;
    }
    kernel.call.multiplyListed(list, end, vectorsPerLabel, vector, end);
    return end >> 2;
  }

  /** How much of the learned paper's residual the regression owes to it at `shown`. */
  #pull(inverse: number, learned: number, shown: number): number {
    const { kernel } = this.#vectors;
    const solved = kernel.newVectors();
    kernel.call.multiply(inverse, RIDGE_SIZE, learned, solved);
    const leverage = Math.min(kernel.call.dot(solved, learned), MOST_LEVERAGE);
    return kernel.call.dot(solved, shown) / (1 - leverage);
  }
}
