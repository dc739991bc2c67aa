import { PairCounts } from "./pair-counts.js";

export function withRoom<T extends Int32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.ceil(length * 1.5));
  larger.set(array);
  return larger;
}

/**
 * For each word, the topics that hold it and how often: `pairs[starts[word]..ends[word])` reads
 * topic, count, topic, count. A list that outgrows its room moves to the end of `pairs`.
 *
 * A list holds at most `longest` topics, the busier ones. The others are counted aside until they
 * outweigh its last.
 */
export class WordTopics {
  pairs = new Int32Array(1024);
  starts = new Int32Array(0);
  ends = new Int32Array(0);
  #limits = new Int32Array(0);
  #used = 0;
  readonly #longest: number;
  #aside: PairCounts | undefined;

  constructor(longest: number) {
    this.#longest = longest;
  }

  add(word: number, topic: number): void {
    if (word >= this.starts.length) {
      this.starts = withRoom(this.starts, word + 1);
      this.ends = withRoom(this.ends, word + 1);
      this.#limits = withRoom(this.#limits, word + 1);
    }
    const at = this.#find(word, topic);
    if (at >= 0) this.pairs[at + 1]!++;
    else if (this.ends[word]! - this.starts[word]! < 2 * this.#longest) this.#append(word, topic);
    else this.#addAside(word, topic);
  }

  remove(word: number, topic: number): void {
    const { pairs } = this;
    const at = this.#find(word, topic);
    if (at < 0) this.#aside?.add(word, topic, -1);
    if (at < 0 || --pairs[at + 1]! > 0) return;
    const last = this.ends[word]! - 2;
    pairs[at] = pairs[last]!;
    pairs[at + 1] = pairs[last + 1]!;
    this.ends[word] = last;
  }

  /** Also moves the pair halfway to the front, so that the busy topics are found at once. */
  #find(word: number, topic: number): number {
    const { pairs } = this;
    const start = this.starts[word]!;
    const end = this.ends[word]!;
    for (let at = start; at < end; at += 2) {
      if (pairs[at] !== topic) continue;
      const to = start + (((at - start) >> 2) << 1);
      const count = pairs[at + 1]!;
      if (count < pairs[to + 1]!) return at;
      pairs[at] = pairs[to]!;
      pairs[at + 1] = pairs[to + 1]!;
      pairs[to] = topic;
      pairs[to + 1] = count;
      return to;
    }
    return -1;
  }

  #append(word: number, topic: number): void {
    const length = this.ends[word]! - this.starts[word]!;
    if (this.ends[word] === this.#limits[word]) {
      const start = this.#used;
      this.#used += Math.max(2, 2 * length);
      this.pairs = withRoom(this.pairs, this.#used);
      this.pairs.copyWithin(start, this.starts[word]!, this.ends[word]!);
      this.starts[word] = start;
      this.#limits[word] = this.#used;
    }
    const at = this.starts[word]! + length;
    this.pairs[at] = topic;
    this.pairs[at + 1] = 1 + this.#takeAside(word, topic);
    this.ends[word] = at + 2;
  }

  #addAside(word: number, topic: number): void {
    const { pairs } = this;
    const last = this.ends[word]! - 2;
    this.#aside ??= new PairCounts();
    if (this.#aside.add(word, topic, 1) <= pairs[last + 1]!) return;
    this.#aside.add(word, pairs[last]!, pairs[last + 1]!);
    pairs[last] = topic;
    pairs[last + 1] = this.#takeAside(word, topic);
  }

  #takeAside(word: number, topic: number): number {
    const count = this.#aside?.get(word, topic) ?? 0;
    if (count > 0) this.#aside?.add(word, topic, -count);
    return count;
  }
}
