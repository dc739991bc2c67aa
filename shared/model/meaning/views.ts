import type { Features } from "../../features.js";
import type { Label } from "../counts/labels.js";
import type { WordShare } from "./embedder.js";
import { type LabelVector, LabelVectors, OWN, OWN_PAPERS, RIDGE, SUM } from "./label-vectors.js";
import { CONSTANT, CONSTANT_AT, NEAREST, VECTOR_BYTES } from "./layout.js";
import type { MeaningSums } from "./sums.js";

/** Where the cosine to a label's sum lies among its views. */
export const COSINE_VIEW = 4;
const NEAREST_VIEW = 8;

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
 * Views of how well a paper's vector x suits a label. The label has a share p of the papers, 1 being
 * even, and its own vector makes up the part u of its sum. r is the ridge regression of "has the
 * label" on x, and e what that explains, over an even share of the papers. c and o are the cosines of
 * x to the sum and to the own vector. k is its `crowding`, with which labels that say the same share
 * the prior of one.
 *
 *     r     r / sqrt(e)     r / p     k u          c     c u     o     o u
 *
 * A model that keeps neighbours has four more: the cosines to the label's nearest papers.
 * Once those are found, all are linear in x and its constant, so a score can be taken apart word by word.
 */
export class MeaningViews {
  /** How many views a label has. */
  readonly width: number;
  readonly #sums: MeaningSums;
  readonly #vectors: LabelVectors;
  readonly #labels: readonly Label[];
  readonly #byRank: (LabelVector | undefined)[] = [];

  constructor(sums: MeaningSums, labels: readonly Label[]) {
    this.#vectors = LabelVectors.of(sums);
    this.width = NEAREST_VIEW + (sums.neighbours ? NEAREST : 0);
    this.#sums = sums;
    this.#labels = labels;
  }

  /** Writes a paper's vector as the sums took them, and tells whether any word went into it. */
  embed(features: Features, to: Float32Array, hidden = 0): boolean {
    return this.#vectors.embedder.embed(features, to, this.#sums, hidden) > 0;
  }

  sharesOf(features: Features): WordShare[] {
    return this.#vectors.embedder.shares(features, this.#sums);
  }

  /** Comes before `write`. `leftOut` is the place of a neighbour to pass over. */
  findNeighbours(vector: Float32Array, ranks: Int32Array, leftOut?: number): void {
    const { kernel, neighbours } = this.#vectors;
    if (!neighbours) return;
    this.#resolve(ranks);
    const shown = kernel.putVector(vector);
    neighbours.compare(shown, leftOut);
    for (const rank of ranks) neighbours.choose(this.#byRank[rank]!.neighbours);
    kernel.call.releaseFrom(shown);
  }

  write(vector: Float32Array, ranks: Int32Array, target: Target, leftOut?: LeftOut): void {
    const { kernel, vectorsPerLabel, neighbours } = this.#vectors;
    const { call } = kernel;
    const evenShare = this.#vectors.evenShare(leftOut?.labels.length ?? 0);
    const hasRidge = vectorsPerLabel > RIDGE;
    const inverse = leftOut ? this.#vectors.inverse() : 0;
    this.#resolve(ranks);

    const shown = kernel.putVector(vector);
    const dots = this.#multiply(shown, ranks);
    const isPartial = leftOut !== undefined && leftOut.vector !== vector;
    const learned = isPartial ? kernel.putVector(leftOut.vector) : shown;
    const learnedDots = isPartial ? this.#multiply(learned, ranks) : dots;
    const scratch = call.allocate(4 * NEAREST);
    const pull = inverse === 0 ? 0 : call.pull(inverse, learned, shown, scratch);

    const { floats } = kernel;
    const leverage = inverse === 0 ? 0 : floats[scratch >> 2]!;
    const { to, stride } = target;
    const constant = vector[CONSTANT_AT]! / CONSTANT;
    for (let place = 0, at = target.at; place < ranks.length; place++, at += stride) {
      const label = this.#byRank[ranks[place]!]!;
      const from = place * vectorsPerLabel;
      const isOwn = leftOut?.labels.includes(ranks[place]!) ? 1 : 0;
      const papers = label.papers - isOwn + label.ownPapers;
      let { square, explained } = label;
      let toSum = floats[dots + from + SUM]!;
      let ridge = hasRidge ? floats[dots + from + RIDGE]! : 0;
      if (isOwn) {
        toSum -= call.dot(shown, learned) - CONSTANT ** 2;
        square += call.dot(learned, learned) - CONSTANT ** 2 - 2 * floats[learnedDots + from]!;
      }
      if (inverse !== 0) {
        const residual = isOwn - floats[learnedDots + from + RIDGE]!;
        ridge -= pull * residual;
        explained += (residual * residual) / (1 - leverage) - isOwn;
      }
      // Rounding leaves a little of a sum whose only paper is taken out.
      const cosine = papers > 0 && square > 0.01 ? toSum / Math.sqrt(square) : 0;
      const ownPart = papers > 0 ? label.ownPapers / papers : 0;
      const toOwn = floats[dots + from + OWN]!;
      to[at] = ridge;
      to[at + 1] = explained > 0.01 ? ridge * Math.sqrt(evenShare / explained) : 0;
      to[at + 2] = (ridge * evenShare) / Math.max(papers, OWN_PAPERS);
      to[at + 3] = constant * label.crowding * ownPart;
      to[at + COSINE_VIEW] = cosine;
      to[at + 5] = cosine * ownPart;
      to[at + 6] = toOwn;
      to[at + 7] = toOwn * ownPart;
      if (!neighbours) continue;
      neighbours.write(label.neighbours, shown, scratch);
      for (let i = 0; i < NEAREST; i++) to[at + NEAREST_VIEW + i] = floats[(scratch >> 2) + i]!;
    }
    call.releaseFrom(shown);
  }

  /** The cosine to the own vector of each of many labels, and no other view. */
  writeOwnCosines(vector: Float32Array, ranks: Int32Array, to: Float64Array): void {
    const { kernel } = this.#vectors;
    this.#resolve(ranks);
    const shown = kernel.putVector(vector);
    for (let place = 0; place < ranks.length; place++) {
      const { address, ownPapers } = this.#byRank[ranks[place]!]!;
      to[place] = ownPapers > 0 ? kernel.call.dot(address + OWN * VECTOR_BYTES, shown) : -1;
    }
    kernel.call.releaseFrom(shown);
  }

  /** Comes before all other use of the kernel, as what it allocates must stay. */
  #resolve(ranks: Int32Array): void {
    for (let place = 0; place < ranks.length; place++) {
      const rank = ranks[place]!;
      this.#byRank[rank] ??= this.#vectors.get(this.#labels[rank]!.key);
    }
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
}
