import { type Features, KINDS } from "../../features.js";
import type { RankedCounts } from "../counts/ranked.js";
import { CHANNELS, COUNTED_KINDS } from "./channels.js";
import { largest } from "./largest.js";

/** Rows of common words are long and say little, so only their strongest cells are read. */
const MOST_CELLS = 128;

interface CutRow {
  total: number;
  /** The smallest `strength` that is kept. */
  least: number;
  ranks: Int32Array;
  counts: Int32Array;
}

/** A paper to take out of the counts. */
interface LearnedPaper {
  /** The ranks of its labels. */
  own: readonly number[];
  /** By channel: the hashes before this index are those that it added to the counts. */
  learnedEnds: ArrayLike<number>;
}

/** A known feature of the paper. Its cells lie from `start` up to `end`. */
export interface KnownFeature {
  channel: number;
  /** Its index in the channels' lists. */
  at: number;
  total: number;
  /** ln((n + 1) / (t + 1)). It is stored, or V8 would work it out anew for every cell. */
  rarity: number;
  start: number;
  end: number;
}

/** The rows of one paper's features, so cut that their size does not follow the number of labels. */
export class ShortRows {
  features: KnownFeature[] = [];
  ranks = new Int32Array(4096);
  counts = new Int32Array(4096);
  /** By rank: 1 for the labels of the paper that is being left out. */
  readonly isOwn: Uint8Array;
  readonly #ranked: RankedCounts;
  /** By kind and signed hash, which V8 looks up fastest. */
  readonly #cut = KINDS.map(() => new Map<number, CutRow>());
  readonly #countsByRank: Int32Array;
  #own: readonly number[] = [];

  constructor(ranked: RankedCounts) {
    this.#ranked = ranked;
    this.#countsByRank = new Int32Array(ranked.labels.length);
    this.isOwn = new Uint8Array(ranked.labels.length);
  }

  read(lists: Features, leftOut?: LearnedPaper): void {
    const own = leftOut?.own ?? [];
    for (const rank of this.#own) this.isOwn[rank] = 0;
    for (const rank of own) this.isOwn[rank] = 1;
    this.#own = own;
    this.features = [];
    const papers = this.#ranked.counts.papers - Math.min(own.length, 1);
    let start = 0;
    for (let channel = 0; channel < CHANNELS.length; channel++) {
      const kind = COUNTED_KINDS[channel]!;
      this.#ranked.counts.prefetch(kind, lists, lists[channel]!, lists[channel + 1]!);
      for (let at = lists[channel]!; at < lists[channel + 1]!; at++) {
        const feature = { channel, at, total: 0, rarity: 0.5, start, end: start };
        this.#readFeature(
          feature,
          lists[at]!,
          leftOut && at < leftOut.learnedEnds[channel]! ? 1 : 0,
        );
        if (feature.total < this.#ranked.leastTotal) continue;
        feature.rarity = Math.log((papers + 1) / (feature.total + 1));
        this.features.push(feature);
        start = feature.end;
      }
    }
  }

  #readFeature(feature: KnownFeature, hash: number, learned: number): void {
    const kind = COUNTED_KINDS[feature.channel]!;
    const { row, ranks } = this.#ranked;
    let cut = this.#cut[kind]!.get(hash | 0);
    if (!cut) {
      if (!this.#ranked.read(kind, hash)) return;
      if (row.length <= MOST_CELLS) {
        feature.total = row.total - learned;
        this.#reserve(feature.start + row.length);
        for (let cell = 0; cell < row.length; cell++) {
          this.#add(feature, ranks[row.labels[cell]!]!, row.counts[cell]!, learned, 0);
        }
        return;
      }
      cut = cutRow(this.#ranked, this.#countsByRank);
      this.#cut[kind]!.set(hash | 0, cut);
    }
    feature.total = cut.total - learned;
    this.#reserve(feature.start + cut.ranks.length);
    if (!learned) {
      this.ranks.set(cut.ranks, feature.start);
      this.counts.set(cut.counts, feature.start);
      feature.end += cut.ranks.length;
      return;
    }
    for (let cell = 0; cell < cut.ranks.length; cell++) {
      this.#add(feature, cut.ranks[cell]!, cut.counts[cell]!, learned, cut.least);
    }
  }

  #add(feature: KnownFeature, rank: number, held: number, learned: number, least: number): void {
    if (rank < 0) return;
    let count = held;
    if (learned & this.isOwn[rank]!) {
      count--;
      if (count === 0 || strength(count, this.#ranked.labels[rank]!.papers - 1) < least) return;
    }
    this.ranks[feature.end] = rank;
    this.counts[feature.end++] = count;
  }

  #reserve(cells: number): void {
    if (cells <= this.ranks.length) return;
    const grown = (old: Int32Array) => {
      const larger = new Int32Array(2 * cells);
      larger.set(old);
      return larger;
    };
    this.ranks = grown(this.ranks);
    this.counts = grown(this.counts);
  }
}

/** How much a feature says of a label, for its place in a cut row. */
function strength(count: number, papers: number): number {
  return count / Math.sqrt(papers + 1);
}

/** The strongest cells of the row last read. `counts` is room for a number a label. */
function cutRow({ row, ranks, labels }: RankedCounts, counts: Int32Array): CutRow {
  const all = new Int32Array(row.length);
  const strengths = new Float64Array(row.length);
  let length = 0;
  for (let cell = 0; cell < row.length; cell++) {
    const rank = ranks[row.labels[cell]!]!;
    if (rank < 0) continue;
    counts[rank] = row.counts[cell]!;
    strengths[length] = strength(row.counts[cell]!, labels[rank]!.papers);
    all[length++] = rank;
  }
  const kept = largest(all.subarray(0, length), strengths, MOST_CELLS);
  return {
    total: row.total,
    least: Math.min(...kept.map((rank) => strength(counts[rank]!, labels[rank]!.papers))),
    ranks: new Int32Array(kept),
    counts: new Int32Array(kept.map((rank) => counts[rank]!)),
  };
}
