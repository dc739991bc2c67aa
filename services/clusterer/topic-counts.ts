import { type ClusterSettings, MOST_TOPICS } from "./settings.js";
import { TopicMeanings } from "./topic-meanings.js";
import { WordTopics, withRoom } from "./word-topics.js";

/** The smoothing a of a topic's number of titles. */
const SIZE_SMOOTHING = 0.1;
const TABULATED_COUNTS = 4096;
/** A topic this far below the best score has under a millionth of its chance. */
const NEGLIGIBLE = 14;
/** The weight of meaning beside words. More blurs news stories, and less scatters small corpora. */
const MEANING_WEIGHT = 25;
/** A title joins a topic with which it shares no word only if it is this near. */
const LEAST_NEARNESS = 0.2;
/** How near an empty topic is taken to be, when a title on a stream could open one. */
const EMPTY_NEARNESS = 0.3;

export interface Title {
  words: Int32Array;
  /** From `titleVector`. Give it for every title or for none, which leaves meaning out. */
  vector?: Int8Array;
}

/**
 * Topics as word counts and meanings, and a title's score in each. Its first line is the
 * Dirichlet-multinomial score:
 *
 *     ln(m + a) + sum over its words of ln(1 + n_w / b) - L ln(n + V b + (L - 1) / 2)
 *       + MEANING_WEIGHT times its nearness
 *
 * Words and topics are small numbers. This is the hot loop of clustering, so it takes logarithms
 * only for the topics that could win.
 */
export class TopicCounts {
  readonly #leastNearness: number;
  readonly #smoothing: number;
  readonly #gainOfCount: Float64Array;
  readonly #wordTopics: WordTopics;
  readonly #meanings = new TopicMeanings();
  #liveTopics = 0;
  #pseudoWords = 0;
  #pseudoWordsFloor = 0;

  // By topic: m, n, ln(m + a), a lower bound of the last logarithm, and the sum being gathered.
  #titles = new Int32Array(0);
  #lengths = new Int32Array(0);
  #logTitles = new Float64Array(0);
  #logLengths = new Float64Array(0);
  #gains = new Float64Array(0);

  // The topics that the last title scored could go to.
  #candidates = new Int32Array(0);
  #scores = new Float64Array(0);
  #ceilings = new Float64Array(0);

  /** A word counts for at most `topicsPerWord` topics in a score, those that hold it most. */
  constructor(
    { granularity: smoothing, topics }: Pick<ClusterSettings, "granularity" | "topics">,
    topicsPerWord = Number.POSITIVE_INFINITY,
  ) {
    // With their number given, every title must go to one of the topics.
    this.#leastNearness = topics === "auto" ? LEAST_NEARNESS : -1;
    this.#wordTopics = new WordTopics(topicsPerWord);
    this.#smoothing = smoothing;
    this.#gainOfCount = new Float64Array(TABULATED_COUNTS).map((_, n) => Math.log1p(n / smoothing));
  }

  /** Sets V. */
  setVocabulary(words: number): void {
    this.#pseudoWords = Math.max(1, words) * this.#smoothing;
    const slack = this.#pseudoWords / this.#pseudoWordsFloor;
    if (slack >= 1 && slack < 1.05) return;
    this.#pseudoWordsFloor = this.#pseudoWords * 0.98;
    for (let topic = 0; topic < this.#titles.length; topic++) this.#resize(topic, 0, 0);
  }

  add({ words, vector }: Title, topic: number): void {
    if (vector) this.#meanings.count(vector, topic, 1);
    this.#resize(topic, 1, words.length);
    for (let i = 0; i < words.length; i++) this.#wordTopics.add(words[i]!, topic);
  }

  remove({ words, vector }: Title, topic: number): void {
    if (vector) this.#meanings.count(vector, topic, -1);
    this.#resize(topic, -1, -words.length);
    for (let i = 0; i < words.length; i++) this.#wordTopics.remove(words[i]!, topic);
  }

  #resize(topic: number, titles: number, length: number): void {
    if (topic >= this.#titles.length) this.#makeRoom(topic + 1);
    const before = this.#titles[topic]!;
    this.#liveTopics += Number(before + titles > 0) - Number(before > 0);
    this.#titles[topic] = before + titles;
    this.#lengths[topic]! += length;
    this.#logTitles[topic] = Math.log(this.#titles[topic]! + SIZE_SMOOTHING);
    this.#logLengths[topic] = Math.log(this.#lengths[topic]! + this.#pseudoWordsFloor);
  }

  /** The best topic for a title, or -1 if it can join none. `before` settles ties. */
  best(title: Title, before: (a: number, b: number) => boolean) {
    const found = this.#score(title, 0);
    let topic = -1;
    let score = Number.NEGATIVE_INFINITY;
    for (let i = 0; i < found; i++) {
      const candidate = this.#candidates[i]!;
      if (this.#scores[i]! > score || (this.#scores[i] === score && before(candidate, topic))) {
        topic = candidate;
        score = this.#scores[i]!;
      }
    }
    return { topic, score };
  }

  /** A topic drawn in proportion to exp(score), given a uniform `chance`; -1 if it can join none. */
  draw(title: Title, chance: number): number {
    const found = this.#score(title, NEGLIGIBLE);
    if (found <= 1) return found === 1 ? this.#candidates[0]! : -1;
    const scores = this.#scores;
    let best = scores[0]!;
    for (let i = 1; i < found; i++) if (scores[i]! > best) best = scores[i]!;
    let total = 0;
    for (let i = 0; i < found; i++) {
      total += Math.exp(scores[i]! - best);
      scores[i] = total;
    }
    let drawn = 0;
    while (drawn < found - 1 && scores[drawn]! <= chance * total) drawn++;
    return this.#candidates[drawn]!;
  }

  /** The score of a title of `length` words in a topic that holds nothing yet. */
  scoreWhenEmpty(length: number): number {
    const cost = length === 0 ? 0 : length * Math.log(this.#pseudoWords + (length - 1) / 2);
    return Math.log(SIZE_SMOOTHING) - cost + MEANING_WEIGHT * EMPTY_NEARNESS;
  }

  /** Lists at least every topic within `margin` of the best, with its score, and counts them. */
  #score({ words, vector }: Title, margin: number): number {
    const sharing = this.#gather(words);
    const touched = vector ? this.#addMeaning(vector, sharing) : sharing;
    if (touched === 0) return 0;
    const candidates = this.#candidates;
    const scores = this.#scores;
    const ceilings = this.#ceilings;
    const gains = this.#gains;
    const logTitles = this.#logTitles;
    const logLengths = this.#logLengths;
    const lengths = this.#lengths;
    const length = words.length;
    let top = 0;
    let topCeiling = Number.NEGATIVE_INFINITY;
    for (let i = 0; i < touched; i++) {
      const topic = candidates[i]!;
      const gain = logTitles[topic]! + gains[topic]!;
      const ceiling = gain - length * logLengths[topic]!;
      gains[topic] = 0;
      scores[i] = gain;
      ceilings[i] = ceiling;
      if (ceiling > topCeiling) {
        topCeiling = ceiling;
        top = i;
      }
    }
    const padding = this.#pseudoWords + Math.max(0, length - 1) / 2;
    const floor = scores[top]! - length * Math.log(lengths[candidates[top]!]! + padding) - margin;
    let found = 0;
    for (let i = 0; i < touched; i++) {
      if (ceilings[i]! < floor) continue;
      const topic = candidates[i]!;
      candidates[found] = topic;
      scores[found++] = scores[i]! - length * Math.log(lengths[topic]! + padding);
    }
    return found;
  }

  /** Sums each topic's gains from the words, and lists the topics that have any. */
  #gather(words: Int32Array): number {
    const { pairs, starts, ends } = this.#wordTopics;
    const gainOfCount = this.#gainOfCount;
    const gains = this.#gains;
    const candidates = this.#candidates;
    let touched = 0;
    for (let i = 0; i < words.length; i++) {
      const end = ends[words[i]!]!;
      for (let at = starts[words[i]!]!; at < end; at += 2) {
        const topic = pairs[at]!;
        const count = pairs[at + 1]!;
        const before = gains[topic]!;
        // Written always and kept only when new: a branch here would be mispredicted.
        candidates[touched] = topic;
        touched += +(before === 0);
        gains[topic] =
          before +
          (count < TABULATED_COUNTS ? gainOfCount[count]! : Math.log1p(count / this.#smoothing));
      }
    }
    return touched;
  }

  /** Adds meaning to the gains of the `sharing` topics listed, and lists the others that are near. */
  #addMeaning(vector: Int8Array, sharing: number): number {
    const candidates = this.#candidates;
    const gains = this.#gains;
    const titles = this.#titles;
    let tried = sharing;
    if (this.#liveTopics <= MOST_TOPICS) {
      for (let topic = 0; topic < titles.length; topic++) {
        if (titles[topic]! > 0 && gains[topic] === 0) candidates[tried++] = topic;
      }
    }
    const nearness = this.#meanings.nearness(vector, candidates, tried);
    let touched = 0;
    for (let i = 0; i < tried; i++) {
      if (i >= sharing && nearness[i]! < this.#leastNearness) continue;
      const topic = candidates[i]!;
      gains[topic]! += MEANING_WEIGHT * nearness[i]!;
      candidates[touched++] = topic;
    }
    return touched;
  }

  #makeRoom(topics: number): void {
    this.#titles = withRoom(this.#titles, topics);
    const room = this.#titles.length + 1;
    this.#lengths = withRoom(this.#lengths, room);
    this.#logTitles = withRoom(this.#logTitles, room);
    this.#logLengths = withRoom(this.#logLengths, room);
    this.#gains = withRoom(this.#gains, room);
    this.#candidates = withRoom(this.#candidates, room);
    this.#scores = withRoom(this.#scores, room);
    this.#ceilings = withRoom(this.#ceilings, room);
  }
}
