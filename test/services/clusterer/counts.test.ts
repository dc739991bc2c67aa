import { describe, expect, test } from "vitest";
import { PairCounts } from "../../../services/clusterer/pair-counts.js";
import { titleVector } from "../../../services/clusterer/title-vector.js";
import { TopicCounts } from "../../../services/clusterer/topic-counts.js";
import { WordTopics } from "../../../services/clusterer/word-topics.js";
import { seededRandom } from "../../../shared/random.js";

const random = seededRandom(6);
const below = (limit) => Math.floor(random() * limit);

test("pair counts agree with a Map through growth and removal", () => {
  const counts = new PairCounts();
  const expected = new Map();
  for (let i = 0; i < 60_000; i++) {
    const key = below(40_000);
    const change = expected.get(key) > 0 && random() < 0.6 ? -1 : 1;
    expected.set(key, (expected.get(key) ?? 0) + change);
    counts.add(key % 200, Math.floor(key / 200), change);
  }
  const keys = [...Array(40_000).keys()];
  const found = keys.map((key) => counts.get(key % 200, Math.floor(key / 200)));
  expect(found).toEqual(keys.map((key) => expected.get(key) ?? 0));
});

test("a word's list stays short and exact when topics are counted aside", () => {
  const lists = new WordTopics(4);
  const expected = Array(20).fill(0);
  for (let i = 0; i < 3000; i++) {
    const topic = below(20);
    const change = expected[topic] > 0 && random() < 0.55 ? -1 : 1;
    expected[topic] += change;
    if (change > 0) lists.add(0, topic);
    else lists.remove(0, topic);
    const pairs = lists.pairs.subarray(lists.starts[0], lists.ends[0]);
    expect(pairs.length).toBeLessThanOrEqual(8);
    for (let at = 0; at < pairs.length; at += 2) expect(pairs[at + 1]).toBe(expected[pairs[at]]);
  }
  for (let i = 0; i < 100; i++) lists.add(0, 20);
  expect([...lists.pairs.subarray(lists.starts[0], lists.starts[0] + 2)]).toEqual([20, 100]);
});

const VOCABULARY =
  `quark gluon boson lepton hadron gene protein enzyme cell tissue court judge statute
  treaty verdict ocean river glacier coral tide poem sonnet novel drama zzyzxq`.split(/\s+/);

function anyTitle(withMeaning) {
  const words = Int32Array.from(new Set([below(25), below(25), below(25), below(25)]));
  const texts = Array.from(words, (word) => VOCABULARY[word]);
  return { words, vector: withMeaning ? titleVector(texts) : undefined };
}

function nearness(vector, members) {
  const sum = Array.from(vector, (_, i) => members.reduce((s, m) => s + m.vector[i] / 127, 0));
  const product = sum.reduce((total, value, i) => total + (value * vector[i]) / 127, 0);
  return product / Math.sqrt(Math.hypot(...sum) ** 2 + 3 * members.length);
}

describe.each([
  ["by words", false],
  ["by words and meaning", true],
])("%s,", (_, withMeaning) => {
  const TOPICS = 30;

  function filled() {
    const counts = new TopicCounts({ granularity: 0.1, topics: "auto" });
    counts.setVocabulary(25);
    const titles = Array.from({ length: 90 }, () => ({
      ...anyTitle(withMeaning),
      topic: below(TOPICS),
    }));
    for (const title of titles) counts.add(title, title.topic);
    for (const title of titles.splice(60)) counts.remove(title, title.topic);
    const scoresOf = ({ words, vector }) =>
      Array.from({ length: TOPICS }, (_, topic) => {
        const members = titles.filter((title) => title.topic === topic);
        const held = members.flatMap((title) => [...title.words]);
        const gains = [...words].map((w) => Math.log(1 + held.filter((h) => h === w).length / 0.1));
        const near = vector && members.length > 0 ? nearness(vector, members) : 0;
        if (!gains.some(Boolean) && near < 0.2) return Number.NEGATIVE_INFINITY;
        const cost = words.length * Math.log(held.length + 25 * 0.1 + (words.length - 1) / 2);
        return Math.log(members.length + 0.1) + gains.reduce((a, b) => a + b) - cost + 25 * near;
      });
    return { counts, scoresOf };
  }

  test("the best topic is that of the formula", () => {
    const { counts, scoresOf } = filled();
    for (let i = 0; i < 200; i++) {
      const title = anyTitle(withMeaning);
      const scores = scoresOf(title);
      const { topic, score } = counts.best(title, (a, b) => a < b);
      // The kernel multiplies in 16 bits.
      const digits = withMeaning ? 2 : 10;
      expect(score).toBeCloseTo(Math.max(...scores), digits);
      expect(scores[topic]).toBeCloseTo(score, digits);
    }
  });

  test("topics are drawn in proportion to exp(score)", () => {
    const { counts, scoresOf } = filled();
    const title = anyTitle(withMeaning);
    const odds = scoresOf(title).map(Math.exp);
    const total = odds.reduce((a, b) => a + b);
    const drawn = Array(TOPICS).fill(0);
    for (let i = 0; i < 10_000; i++) drawn[counts.draw(title, (i + 0.5) / 10_000)]++;
    for (const [topic, odd] of odds.entries())
      expect(drawn[topic] / 10_000).toBeCloseTo(odd / total, 3);
  });
});
