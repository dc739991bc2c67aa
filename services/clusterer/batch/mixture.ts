import { DIMENSIONS } from "../../../shared/model/meaning/table.js";
import { seededRandom } from "../../../shared/random.js";
import type { ClusterSettings } from "../settings.js";
import { titleVector } from "../title-vector.js";
import { type Title, TopicCounts } from "../topic-counts.js";
import { type Corpus, indexBy, type Rows, rowOf } from "./corpus.js";
import { splitTopics } from "./split-topics.js";

/** Without a limit the first sweep is quadratic: a common word is in a share of all DRV groups. */
const TOPICS_PER_WORD = 512;
const NO_TOPIC = -1;

/** Each title's topic, and the moves that change it. Titles with no words take no part. */
export class Mixture {
  readonly #corpus: Corpus;
  readonly #settings: ClusterSettings;
  readonly #random: () => number;
  readonly #topics: Int32Array;
  readonly #members: Int32Array;
  readonly #words: Rows;
  readonly #vectors: Int8Array;
  #counts: TopicCounts | undefined;
  #withMeaning = false;

  constructor(corpus: Corpus, start: Int32Array, settings: ClusterSettings) {
    const hasWords = (title: number) => rowOf(corpus.words, title).length > 0;
    this.#corpus = corpus;
    this.#settings = settings;
    this.#random = seededRandom(settings.seed);
    this.#topics = start.map((topic, title) => (hasWords(title) ? topic : NO_TOPIC));
    this.#members = start.map((_, title) => title).filter(hasWords);
    this.#words = sharedWords(corpus);
    this.#vectors = new Int8Array(corpus.size * DIMENSIONS);
    for (const title of this.#members) {
      const words = Array.from(rowOf(corpus.words, title), (word) => corpus.vocabulary[word]!);
      this.#vectors.set(titleVector(words), title * DIMENSIONS);
    }
  }

  /** Has the next sweep count the topics afresh, so that the few left fit the CPU's cache. */
  recount({ withMeaning }: { withMeaning: boolean }): void {
    this.#withMeaning = withMeaning;
    this.#counts = undefined;
  }

  sweep({ isGreedy }: { isGreedy: boolean }): void {
    this.#counts ??= this.#countTopics();
    const counts = this.#counts;
    const topics = this.#topics;
    const lowerFirst = (a: number, b: number) => a < b;
    for (const member of this.#members) {
      const title = this.#titleOf(member);
      counts.remove(title, topics[member]!);
      const chosen = isGreedy
        ? counts.best(title, lowerFirst).topic
        : counts.draw(title, this.#random());
      if (chosen >= 0) topics[member] = chosen;
      counts.add(title, topics[member]!);
    }
  }

  /** Splits topics until there are `wanted`, or none can be split. */
  splitInto(wanted: number): void {
    const live = new Set(this.#topics);
    live.delete(NO_TOPIC);
    if (live.size === 0 || live.size >= wanted) return;
    const members = indexBy(this.#topics, Math.max(...live) + 1);
    const before = [...live].map((topic) => [...rowOf(members, topic)]);
    const after = splitTopics(before, wanted, (title) => this.#vectorOf(title), this.#random);
    after.forEach((titles, topic) => {
      for (const title of titles) this.#topics[title] = topic;
    });
    this.#counts = undefined;
  }

  /** Sampling can part equal titles, which no reader would understand. */
  joinRepeats(): void {
    for (const title of this.#members) {
      if (this.#corpus.repeats[title]) this.#topics[title] = this.#topics[title - 1]!;
    }
  }

  /** By title. Each title with no words is a topic of its own. */
  result(): Int32Array {
    let next = this.#renumber();
    return this.#topics.map((topic) => (topic === NO_TOPIC ? next++ : topic));
  }

  #titleOf(title: number): Title {
    const vector = this.#withMeaning ? this.#vectorOf(title) : undefined;
    return { words: rowOf(this.#words, title), vector };
  }

  #vectorOf(title: number): Int8Array {
    return this.#vectors.subarray(title * DIMENSIONS, (title + 1) * DIMENSIONS);
  }

  /** Numbers the topics from 0, and counts them. */
  #renumber(): number {
    const topics = this.#topics;
    const numbers = new Int32Array(topics.length).fill(-1);
    let live = 0;
    for (const title of this.#members) {
      if (numbers[topics[title]!]! < 0) numbers[topics[title]!] = live++;
      topics[title] = numbers[topics[title]!]!;
    }
    return live;
  }

  #countTopics(): TopicCounts {
    this.#renumber();
    const counts = new TopicCounts(this.#settings, TOPICS_PER_WORD);
    counts.setVocabulary(this.#corpus.frequency.filter((titles) => titles > 1).length);
    for (const title of this.#members) counts.add(this.#titleOf(title), this.#topics[title]!);
    return counts;
  }
}

/** Each title without the words that no other title has. */
function sharedWords({ size, words, frequency }: Corpus): Rows {
  const starts = new Int32Array(size + 1);
  const items = new Int32Array(words.items.length);
  let end = 0;
  for (let title = 0; title < size; title++) {
    for (const word of rowOf(words, title)) if (frequency[word]! > 1) items[end++] = word;
    starts[title + 1] = end;
  }
  return { starts, items };
}
