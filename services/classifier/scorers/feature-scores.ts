import { CHANNELS, COUNTED_KINDS, usualKnown } from "../../../shared/model/blend/channels.js";
import { sumScale } from "../../../shared/model/blend/damping.js";
import { VIEWS, Views } from "../../../shared/model/blend/views.js";
import { type BlendWeights, correctingFields } from "../../../shared/model/blend/weights.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import type { BlendPaper } from "./contest.js";
import { type CacheOwner, ScoreCache } from "./score-cache.js";

/** Rarer features seldom come twice before the cache is full. */
const LEAST_CACHED_TOTAL = 8;
const LEAST_CACHED_SHARE = 2 ** -15;
/** Adding this and taking it away rounds to a multiple of 2^-24. */
const ROUNDER = 1.5 * 2 ** 28;

/**
 * A feature's weighted views, which collapse into one number for each label. Common words have a
 * count under most labels and make up most of an abstract, so their numbers are cached. All are
 * rounded so that their sums are exact, and no answer depends on what the cache holds.
 */
export class FeatureScores {
  /** By channel: what the sum of the last paper's features was multiplied by. */
  readonly scales = new Float64Array(CHANNELS.length);
  readonly #usualKnown: number[];
  readonly #counts: RankedCounts;
  readonly #views: Views;
  readonly #owner: CacheOwner;
  /** The number for each cell of the feature last read. */
  readonly #numbers: Float32Array;

  constructor(counts: RankedCounts, weights: BlendWeights) {
    this.#usualKnown = CHANNELS.map((_, channel) => usualKnown(weights, channel));
    this.#counts = counts;
    this.#owner = {
      labelCount: counts.labels.length,
      wantedRows: counts.counts.papers,
      correcting: Uint8Array.from(CHANNELS, (channel) => correctingFields(weights, channel)),
    };
    this.#views = new Views(
      counts.counts.papers,
      counts.labels.map(({ papers }) => papers),
      weights,
    );
    this.#numbers = new Float32Array(counts.row.labels.length);
  }

  /** Adds each channel's scaled sum, and gives how many features are known. */
  addPaper(paper: BlendPaper, scores: Float64Array): number {
    const cache = ScoreCache.of(this.#owner);
    cache.sumPaper(paper.lists, paper.absent);
    this.#addUncached(cache, paper.inputs);
    const { ints, doubles } = cache;
    let allKnown = 0;
    for (let channel = 0; channel < CHANNELS.length; channel++) {
      const known = ints[cache.known + channel]!;
      if (known === 0) continue;
      allKnown += known;
      const scale = sumScale(known, this.#usualKnown[channel]!);
      this.scales[channel] = scale;
      const sums = cache.sums + channel * cache.width;
      for (let label = 0; label < scores.length; label++) {
        scores[label]! += doubles[sums + label]! * scale;
      }
    }
    return allKnown;
  }

  /** Adds one feature's numbers, and tells whether it is known. */
  addFeature(channel: number, hash: number, inputs: Float64Array, scores: Float64Array): boolean {
    if (!this.#read(channel, hash, inputs)) return false;
    this.#addNumbers(scores, 0);
    return true;
  }

  #addUncached(cache: ScoreCache, inputs: Float64Array): void {
    const { ints, doubles, floats, others, othersEnd } = cache;
    const { counts, row, ranks, labels } = this.#counts;
    const leastTotal = Math.max(LEAST_CACHED_TOTAL, LEAST_CACHED_SHARE * counts.papers);
    counts.prefetchListed(COUNTED_KINDS, ints, others, othersEnd);
    for (let at = others; at < othersEnd; at += 2) {
      const channel = ints[at]!;
      const hash = ints[at + 1]!;
      if (!this.#read(channel, hash, inputs)) continue;
      ints[cache.known + channel]!++;
      this.#addNumbers(doubles, cache.sums + channel * cache.width);
      if (row.total < leastTotal || row.length < labels.length >> 3) continue;
      const cached = cache.call.addRow(channel, hash) >> 2;
      for (let cell = 0; cached !== 0 && cell < row.length; cell++) {
        floats[cached + ranks[row.labels[cell]!]!] = this.#numbers[cell]!;
      }
    }
  }

  #read(channel: number, hash: number, weights: Float64Array): boolean {
    if (!this.#counts.read(COUNTED_KINDS[channel]!, hash)) return false;
    const { row, ranks } = this.#counts;
    const views = this.#views;
    views.setFeature(COUNTED_KINDS[channel]!, row.total);
    for (let cell = 0; cell < row.length; cell++) {
      views.setCount(ranks[row.labels[cell]!]!, row.counts[cell]!);
      let score = 0;
      for (let view = 0; view < VIEWS; view++) {
        score += weights[channel * VIEWS + view]! * views.values[view]!;
      }
      this.#numbers[cell] = score + ROUNDER - ROUNDER;
    }
    return true;
  }

  #addNumbers(sums: Float64Array, start: number): void {
    const { row, ranks } = this.#counts;
    for (let cell = 0; cell < row.length; cell++) {
      sums[start + ranks[row.labels[cell]!]!]! += this.#numbers[cell]!;
    }
  }
}
