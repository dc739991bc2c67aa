import { foldLabel } from "../../paper.js";
import type { RankedCounts } from "../counts/ranked.js";
import type { MeaningViews, Target } from "../meaning/views.js";
import { CHANNELS } from "./channels.js";
import { largest } from "./largest.js";
import { type KnownFeature, ShortRows } from "./short-rows.js";

/** With more labels than this, a paper is compared only with a shortlist of them. */
export const MOST_DENSE_LABELS = 200;
export const SHORTLIST_LENGTH = 100;
/** Of those, so many are kept for the declared labels that are nearest in meaning. */
const BY_MEANING = 30;
/** Large labels have a count under every common word. */
const SIZE_DISCOUNT = 0.15;
/** Brings the last two views to about the size of the others, as the fit's penalty assumes. */
const VIEW_SCALE = 10;

/** V8 moves arithmetic into the loop that uses its result, unless the result is stored first. */
const factors = new Float64Array(2);

/** The labels that a paper is likeliest to have, and the views of its features on them. */
export class Shortlist {
  readonly rows: ShortRows;
  /** The last paper's labels, ascending. */
  ranks = new Int32Array(0);
  /** How many of its features are known, by channel. */
  readonly known = new Int32Array(CHANNELS.length);
  readonly #sizes: Int32Array;
  readonly #discounts: Float64Array;
  readonly #declared: Int32Array;
  /** By rank: a label's place in the shortlist, or -1. */
  readonly #places: Int32Array;
  /** By rank. All are 0 between two papers. */
  readonly #sums: Float64Array;
  readonly #met: Int32Array;
  readonly #values: Float64Array;
  readonly #sizeRoots = new Float64Array(SHORTLIST_LENGTH);

  constructor(counts: RankedCounts, declared: readonly string[]) {
    const { labels } = counts;
    const keys = new Set(declared.map(foldLabel));
    this.rows = new ShortRows(counts);
    this.#sizes = Int32Array.from(labels, ({ papers }) => papers);
    this.#discounts = Float64Array.from(this.#sizes, discountOf);
    this.#declared = Int32Array.from(labels.keys()).filter((rank) => keys.has(labels[rank]!.key));
    this.#places = new Int32Array(labels.length).fill(-1);
    this.#sums = new Float64Array(labels.length);
    this.#met = new Int32Array(labels.length + 1);
    this.#values = new Float64Array(labels.length);
  }

  /** Chooses the labels for the paper that `rows` has read. `meaning` is for one that has a vector. */
  choose(meaning?: { views: MeaningViews; vector: Float32Array }): void {
    const hasDeclared = meaning !== undefined && this.#declared.length > 0;
    const chosen = new Set(this.#byCounts(SHORTLIST_LENGTH - (hasDeclared ? BY_MEANING : 0)));
    if (hasDeclared) {
      meaning.views.writeOwnCosines(meaning.vector, this.#declared, this.#values);
      const room = SHORTLIST_LENGTH - chosen.size;
      for (const rank of largest(this.#declared, this.#values, room)) chosen.add(rank);
    }
    for (const rank of this.ranks) this.#places[rank] = -1;
    this.ranks = Int32Array.from(chosen).sort();
    this.ranks.forEach((rank, place) => {
      this.#places[rank] = place;
      this.#sizeRoots[place] = 1 / Math.sqrt(this.#papersOf(rank) + 1);
    });
  }

  /** Without the paper that is being left out. */
  #papersOf(rank: number): number {
    return this.#sizes[rank]! - this.rows.isOwn[rank]!;
  }

  /** Adds the views of all the paper's features. `columns` places each channel's in the target. */
  addViews({ to, at, stride }: Target, columns: readonly number[]): void {
    for (const feature of this.rows.features) {
      this.addFeature(feature, { to, at: at + columns[feature.channel]!, stride });
    }
  }

  /**
   * Adds a feature's four views, over the root of its channel's known features. With c = |X_f,y|,
   * t = |X_f|, n papers, m of them under the label, and the share s = c / (t + 1):
   *
   *     s²     sqrt(s) * ln((n + 1) / (t + 1))     sqrt(s / (m + 1))     c / sqrt((t + 1) (m + 1))
   */
  addFeature(feature: KnownFeature, { to, at, stride }: Target): void {
    const { channel, total, start, end } = feature;
    const places = this.#places;
    const { ranks, counts } = this.rows;
    factors[0] = 1 / Math.sqrt(this.known[channel]!);
    factors[1] = 1 / (total + 1);
    const scale = factors[0];
    const perPaper = factors[1];
    const rarity = scale * feature.rarity;
    for (let cell = start; cell < end; cell++) {
      const place = places[ranks[cell]!]!;
      if (place < 0) continue;
      const share = counts[cell]! * perPaper;
      const root = Math.sqrt(share);
      const bySize = VIEW_SCALE * scale * root * this.#sizeRoots[place]!;
      const own = at + place * stride;
      to[own]! += scale * share * share;
      to[own + 1]! += root * rarity;
      to[own + 2]! += bySize;
      to[own + 3]! += bySize * Math.sqrt(counts[cell]!);
    }
  }

  /** By the second view, summed over all features. */
  #byCounts(count: number): number[] {
    const { features, ranks, counts, isOwn } = this.rows;
    const [sums, met, values] = [this.#sums, this.#met, this.#values];
    let length = 0;
    this.known.fill(0);
    for (const { channel, total, rarity, start, end } of features) {
      this.known[channel]!++;
      // The floor lets a word that every paper has still name its labels.
      factors[0] = Math.max(rarity, 1e-6) / Math.sqrt(total + 1);
      const scale = factors[0];
      for (let cell = start; cell < end; cell++) {
        const rank = ranks[cell]!;
        // Whether a label is new cannot be predicted, so this counts instead of branching.
        met[length] = rank;
        length += Number(sums[rank] === 0);
        sums[rank]! += scale * rootOf(counts[cell]!);
      }
    }
    for (let i = 0; i < length; i++) {
      const rank = met[i]!;
      const discount = isOwn[rank] ? discountOf(this.#papersOf(rank)) : this.#discounts[rank]!;
      values[i] = sums[rank]! * discount;
      sums[rank] = 0;
    }
    return largest(met.subarray(0, length), values, count);
  }
}

const ROOTS = Float64Array.from({ length: 1024 }, (_, count) => Math.sqrt(count));

function rootOf(count: number): number {
  return count < ROOTS.length ? ROOTS[count]! : Math.sqrt(count);
}

function discountOf(papers: number): number {
  return 1 / (1 + SIZE_DISCOUNT * Math.log(Math.max(papers, 1)));
}
