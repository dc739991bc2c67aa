import type { Features } from "../../../shared/features.js";
import { CHANNELS } from "../../../shared/model/blend/channels.js";
import { Kernel } from "../../../shared/wasm.js";

const MOST_ROWS = 2 ** 16;
const MOST_NUMBERS = 2 ** 22;

/** See the file in `kernel`. */
interface Functions {
  startCache(width: number, rowBits: number, correcting: number): void;
  setAbsent(fields: number): void;
  isFull(): number;
  addRow(channel: number, hash: number): number;
  sumCached(
    features: number,
    channels: number,
    sums: number,
    known: number,
    others: number,
  ): number;
}

/** What a scorer asks of the cache. It also tells one scorer from another. */
export interface CacheOwner {
  labelCount: number;
  wantedRows: number;
  /** By channel: the fields whose absence changes its weights. */
  correcting: Uint8Array;
}

/** A thread has one cache, which goes to the scorer that asked last. */
export class ScoreCache extends Kernel<Functions> {
  static #kept: ScoreCache | undefined;

  /** Labels, rounded up to whole vectors. */
  width = 0;
  /** After `sumPaper`, the index in `doubles` of its sums, which lie at `channel * width + label`. */
  sums = 0;
  /** The index in `ints` of how many features each channel's sums hold. */
  known = 0;
  /** The stretch of `ints` that lists the other features, each as its channel and its hash. */
  others = 0;
  othersEnd = 0;
  #owner: CacheOwner | undefined;
  readonly #start = this.call.allocate(0);

  /** The owner's cache. It is emptied if it was another's, or is full. */
  static of(owner: CacheOwner): ScoreCache {
    if (!ScoreCache.#kept || ScoreCache.#kept.isBloated) {
      ScoreCache.#kept = new ScoreCache("services/classifier/scorers");
    }
    const cache = ScoreCache.#kept;
    if (cache.#owner !== owner || cache.call.isFull()) cache.#empty(owner);
    cache.#owner = owner;
    return cache;
  }

  /** Sums the cached rows of a paper's features. Rows differ by the fields that a paper lacks. */
  sumPaper(lists: Features, absent: number): void {
    const { call } = this;
    const length = lists[CHANNELS.length]!;
    const copy = call.allocate(12 * length + 8);
    const others = copy + 4 * length;
    this.unsigned.set(lists.subarray(0, length), copy >> 2);
    call.setAbsent(absent);
    this.others = others >> 2;
    this.othersEnd =
      call.sumCached(copy, CHANNELS.length, 8 * this.sums, 4 * this.known, others) >> 2;
    call.releaseFrom(copy);
  }

  #empty({ labelCount, wantedRows, correcting }: CacheOwner): void {
    const { call } = this;
    this.width = 4 * Math.ceil(labelCount / 4);
    const rows = Math.min(MOST_ROWS, MOST_NUMBERS / this.width, Math.max(1, wantedRows));
    call.releaseFrom(this.#start);
    call.startCache(this.width, Math.floor(Math.log2(rows)), this.put(correcting));
    this.sums = call.allocate(8 * CHANNELS.length * this.width) >> 3;
    this.known = call.allocate(4 * CHANNELS.length) >> 2;
  }
}
