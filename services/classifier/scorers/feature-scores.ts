import { VIEWS, Views } from "../../../shared/blend/views.js";
import type { RankedCounts } from "../../../shared/counts/ranked.js";
import { FEATURES_START, type Features, KINDS } from "../../../shared/features.js";
import { NOT_CACHED, ScoreCache } from "./score-cache.js";

/** Rarer features seldom come twice. */
const LEAST_CACHED_TOTAL = 8;

/**
 * A feature's weighted views, which collapse into one number for each label. Common words have a
 * count under most labels and make up most of an abstract, so their numbers are kept at hand.
 */
export class FeatureScores {
  readonly #counts: RankedCounts;
  readonly #views: Views;
  readonly #weights: Float64Array;
  readonly #cache: ScoreCache;
  readonly #shortestCachedRow: number;
  /** For each of the paper's features, where its row starts in the cache. */
  #starts = new Int32Array(0);
  /** The kind and hash of each of the others. */
  #uncached = new Int32Array(0);
  #uncachedCount = 0;

  constructor(counts: RankedCounts, inputWeights: readonly number[]) {
    this.#counts = counts;
    this.#views = new Views(counts);
    this.#weights = Float64Array.from(inputWeights);
    this.#cache = new ScoreCache(counts.labels.length, counts.counts.papers);
    this.#shortestCachedRow = counts.labels.length >> 3;
  }

  /**
   * Starts on a paper. Scoring waits mostly for main memory, so this asks for all that the paper
   * needs in short loops, where many reads are under way at once.
   */
  startPaper(features: Features): void {
    const cache = this.#cache;
    if (cache.isFull) cache.clear();
    if (features.length > this.#starts.length) {
      this.#starts = new Int32Array(features.length);
      this.#uncached = new Int32Array(2 * features.length);
    }
    this.#uncachedCount = 0;
    cache.prefetchSlots(features);
    for (let kind = 0; kind < KINDS.length; kind++) this.#findKind(features, kind);
    cache.prefetchRows(this.#starts, FEATURES_START, features.length);
    this.#counts.counts.prefetchListed(this.#uncached, this.#uncachedCount);
  }

  /** Adds the numbers of the paper's features `from` up to `to`, and gives how many are known. */
  add(features: Features, kind: number, from: number, to: number, sums: Float64Array): number {
    const { numbers } = this.#cache;
    const starts = this.#starts;
    let known = 0;
    for (let i = from; i < to; i++) {
      const start = starts[i]!;
      if (start === NOT_CACHED) {
        if (this.#addUncached(kind, features[i]! | 0, sums)) known++;
        continue;
      }
      for (let label = 0; label < sums.length; label++) sums[label]! += numbers[start + label]!;
      known++;
    }
    return known;
  }

  #findKind(features: Features, kind: number): void {
    const starts = this.#starts;
    const uncached = this.#uncached;
    let count = this.#uncachedCount;
    for (let i = features[kind]!, end = features[kind + 1]!; i < end; i++) {
      const hash = features[i]! | 0;
      const start = this.#cache.find(kind, hash);
      starts[i] = start;
      uncached[count] = kind;
      uncached[count + 1] = hash;
      count += 2 & (start >> 31);
    }
    this.#uncachedCount = count;
  }

  #addUncached(kind: number, hash: number, sums: Float64Array): boolean {
    if (!this.#counts.read(kind, hash)) return false;
    const { row } = this.#counts;
    const cache = this.#cache;
    this.#addRow(kind, sums, 0);
    const isCommon = row.total >= LEAST_CACHED_TOTAL && row.length >= this.#shortestCachedRow;
    if (isCommon && !cache.isFull && cache.find(kind, hash) === NOT_CACHED) {
      this.#addRow(kind, cache.numbers, cache.add(kind, hash));
    }
    return true;
  }

  #addRow(kind: number, sums: Float64Array, start: number): void {
    const { row, ranks } = this.#counts;
    const views = this.#views;
    const weights = this.#weights;
    views.setTotal(row.total);
    for (let cell = 0; cell < row.length; cell++) {
      const label = ranks[row.labels[cell]!]!;
      views.setCount(label, row.counts[cell]!);
      let score = 0;
      for (let view = 0; view < VIEWS; view++) {
        score += weights[kind * VIEWS + view]! * views.values[view]!;
      }
      sums[start + label]! += score;
    }
  }
}
