import { VIEWS, Views } from "../../../shared/blend/views.js";
import type { RankedCounts } from "../../../shared/counts/ranked.js";

const MOST_CACHE_SLOTS = 2 ** 14;
const MOST_CACHED_NUMBERS = 2 ** 21;

/**
 * A feature's weighted views, which collapse into one number for each label. Common words have a
 * count under most labels and make up most of an abstract, so their numbers are kept at hand.
 */
export class FeatureScores {
  readonly #views: Views;
  readonly #weights: Float64Array;
  readonly #labelCount: number;
  readonly #shortestCachedRow: number;
  /** For each slot, the feature's hash and its kind plus 1. */
  readonly #cachedFeatures: Int32Array;
  readonly #cachedScores: Float64Array;

  constructor(counts: RankedCounts, inputWeights: readonly number[]) {
    this.#views = new Views(counts);
    this.#weights = Float64Array.from(inputWeights);
    this.#labelCount = counts.labels.length;
    this.#shortestCachedRow = Math.max(3, this.#labelCount >> 2);
    const room = Math.min(
      MOST_CACHE_SLOTS,
      MOST_CACHED_NUMBERS / this.#labelCount,
      counts.counts.papers,
    );
    const slots = 2 ** Math.floor(Math.log2(room));
    this.#cachedFeatures = new Int32Array(2 * slots);
    this.#cachedScores = new Float64Array(slots * this.#labelCount);
  }

  /** Adds a feature's numbers to `sums`, and tells whether the feature is known. */
  add(kind: number, hash: number, sums: Float64Array): boolean {
    const cached = this.#cachedFeatures;
    const labelCount = this.#labelCount;
    const slot = (hash >>> 18) & ((cached.length >> 1) - 1);
    const start = slot * labelCount;
    if (cached[2 * slot] !== (hash | 0) || cached[2 * slot + 1] !== kind + 1) {
      const cells = this.#views.read(kind, hash);
      if (cells < this.#shortestCachedRow) {
        this.#addCells(kind, cells, sums, 0);
        return cells > 0;
      }
      cached[2 * slot] = hash;
      cached[2 * slot + 1] = kind + 1;
      for (let label = 0; label < labelCount; label++) this.#cachedScores[start + label] = 0;
      this.#addCells(kind, cells, this.#cachedScores, start);
    }
    const scores = this.#cachedScores;
    for (let label = 0; label < labelCount; label++) sums[label]! += scores[start + label]!;
    return true;
  }

  #addCells(kind: number, cells: number, sums: Float64Array, start: number): void {
    const { labels, values } = this.#views;
    const weights = this.#weights;
    for (let cell = 0; cell < cells; cell++) {
      let score = 0;
      for (let view = 0; view < VIEWS; view++) {
        score += weights[kind * VIEWS + view]! * values[cell * VIEWS + view]!;
      }
      sums[start + labels[cell]!]! += score;
    }
  }
}
