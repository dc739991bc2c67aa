import { compareText } from "../../../shared/paper.js";
import { standsAlone } from "../names/empty-words.js";
import { logLift, tellingWords } from "../names/telling-words.js";
import { PairCounts } from "../pair-counts.js";
import { type ClusterSettings, MAX_PROJECTED_WORDS } from "../settings.js";
import { titleVector } from "../title-vector.js";
import { type Title, TopicCounts } from "../topic-counts.js";
import { beats, localWeights, pairScore } from "../weights.js";

interface CountedTopic {
  /** Its number in `TopicCounts`. Ids only ever grow, whereas slots are used again. */
  slot: number;
  titles: number;
  words: Map<number, number>;
}

/** The word, pair and topic counts of the sampled titles, and where they put one more title. */
export class Placer {
  titles = 0;
  readonly #settings: ClusterSettings;
  readonly #numbers = new Map<string, number>();
  readonly #vocabulary: string[] = [];
  readonly #frequency: number[] = [];
  #sharedWords = 0;
  readonly #pairs = new PairCounts();
  readonly #counts: TopicCounts;
  readonly #topics = new Map<number, CountedTopic>();
  readonly #idOfSlot: number[] = [];
  readonly #freeSlots: number[] = [];

  constructor(settings: ClusterSettings) {
    this.#settings = settings;
    this.#counts = new TopicCounts(settings);
  }

  /** Counts a title in a topic (+1), or takes it out again (-1). */
  count(words: readonly string[], topic: number, change: 1 | -1): void {
    const numbers = this.#numbered(words);
    this.titles += change;
    for (const word of numbers) {
      const before = this.#frequency[word]!;
      this.#frequency[word] = before + change;
      this.#sharedWords += Number(before + change > 1) - Number(before > 1);
    }
    const projected = numbers.slice(0, MAX_PROJECTED_WORDS).sort();
    for (let j = 1; j < projected.length; j++) {
      for (let i = 0; i < j; i++) this.#pairs.add(projected[i]!, projected[j]!, change);
    }
    this.#countInTopic({ words: numbers, vector: titleVector(new Set(words)) }, topic, change);
  }

  move(words: readonly string[], from: number, to: number): void {
    const title = { words: this.#numbered(words), vector: titleVector(new Set(words)) };
    this.#countInTopic(title, from, -1);
    this.#countInTopic(title, to, 1);
  }

  /** The DRV that a title would have if it were added to the counted ones. */
  groupOf(words: readonly string[]): string {
    const projected = [...localWeights(words, this.#settings)]
      .slice(0, MAX_PROJECTED_WORDS)
      .sort(([a], [b]) => compareText(a, b))
      .map(([word, weight]) => {
        const number = this.#numbers.get(word) ?? -1;
        const titles = number < 0 ? 0 : this.#frequency[number]!;
        const idf = Math.log((this.titles + 1) / (titles + 1));
        return { word, number, power: (weight * idf) ** this.#settings.k };
      });
    let group = projected[0]?.word ?? "";
    let best = -1;
    for (let i = 0; i < projected.length; i++) {
      const a = projected[i]!;
      for (let j = i + 1; j < projected.length; j++) {
        const b = projected[j]!;
        const low = Math.min(a.number, b.number);
        const titles = low < 0 ? 0 : this.#pairs.get(low, Math.max(a.number, b.number));
        const score = pairScore(titles + 1, a.power + b.power, this.#settings);
        if (!beats(score, best)) continue;
        best = score;
        group = `${a.word} ${b.word}`;
      }
    }
    return group;
  }

  /**
   * The topic with the best score, unless an empty one beats it and more are wanted. The lower
   * `rankOf` wins a tie.
   */
  topicOf(words: readonly string[], rankOf: (topic: number) => number): number | undefined {
    if (words.length === 0) return undefined;
    const known: number[] = [];
    for (const word of new Set(words)) {
      const number = this.#numbers.get(word);
      if (number !== undefined && this.#frequency[number]! > 0) known.push(number);
    }
    const ids = this.#idOfSlot;
    this.#counts.setVocabulary(this.#sharedWords);
    const { topic, score } = this.#counts.best(
      { words: new Int32Array(known), vector: titleVector(new Set(words)) },
      (a, b) => (rankOf(ids[a]!) - rankOf(ids[b]!) || ids[a]! - ids[b]!) < 0,
    );
    const { topics } = this.#settings;
    const hasRoom = topics === "auto" || this.#topics.size < topics;
    const opensOne = topic < 0 || (hasRoom && score < this.#counts.scoreWhenEmpty(known.length));
    return opensOne ? undefined : ids[topic];
  }

  /** Undefined when the topic has no counted title. */
  describe(id: number): string[] | undefined {
    const topic = this.#topics.get(id);
    if (!topic) return undefined;
    const uses = [...topic.words].map(([word, inTopic]) => ({
      word: this.#vocabulary[word]!,
      inTopic,
      lift: logLift(inTopic, topic.titles, this.#frequency[word]!, this.titles),
    }));
    return tellingWords(uses.filter(({ word }) => standsAlone(word)));
  }

  #numbered(words: readonly string[]): Int32Array {
    const numbers = [...new Set(words)].map((word) => {
      let number = this.#numbers.get(word);
      if (number === undefined) {
        number = this.#vocabulary.push(word) - 1;
        this.#numbers.set(word, number);
        this.#frequency.push(0);
      }
      return number;
    });
    return new Int32Array(numbers);
  }

  #countInTopic(title: Title, id: number, change: 1 | -1): void {
    const { words } = title;
    if (words.length === 0) return;
    const topic = this.#topics.get(id) ?? this.#openTopic(id);
    if (change > 0) this.#counts.add(title, topic.slot);
    else this.#counts.remove(title, topic.slot);
    for (const word of words) {
      const count = (topic.words.get(word) ?? 0) + change;
      if (count > 0) topic.words.set(word, count);
      else topic.words.delete(word);
    }
    topic.titles += change;
    if (topic.titles > 0) return;
    this.#topics.delete(id);
    this.#freeSlots.push(topic.slot);
  }

  #openTopic(id: number): CountedTopic {
    const slot = this.#freeSlots.pop() ?? this.#idOfSlot.length;
    const topic = { slot, titles: 0, words: new Map() };
    this.#idOfSlot[slot] = id;
    this.#topics.set(id, topic);
    return topic;
  }
}
