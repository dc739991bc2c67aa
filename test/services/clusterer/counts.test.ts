import { expect, test } from "vitest";
import { PairCounts } from "../../../services/clusterer/pair-counts.js";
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

const anyWords = () => Int32Array.from(new Set([below(25), below(25), below(25), below(25)]));

function filled() {
  const counts = new TopicCounts(0.1);
  counts.setVocabulary(25);
  const titles = Array.from({ length: 90 }, () => ({ words: anyWords(), topic: below(12) }));
  for (const { words, topic } of titles) counts.add(words, topic);
  for (const { words, topic } of titles.splice(60)) counts.remove(words, topic);
  const scoresOf = (words) =>
    Array.from({ length: 12 }, (_, topic) => {
      const members = titles.filter((title) => title.topic === topic);
      const held = members.flatMap((title) => [...title.words]);
      const gains = [...words].map((w) => Math.log(1 + held.filter((h) => h === w).length / 0.1));
      if (!gains.some(Boolean)) return Number.NEGATIVE_INFINITY;
      const cost = words.length * Math.log(held.length + 25 * 0.1 + (words.length - 1) / 2);
      return Math.log(members.length + 0.1) + gains.reduce((a, b) => a + b) - cost;
    });
  return { counts, scoresOf };
}

test("the best topic is that of the Dirichlet-multinomial formula", () => {
  const { counts, scoresOf } = filled();
  for (let i = 0; i < 200; i++) {
    const words = anyWords();
    const scores = scoresOf(words);
    const { topic, score } = counts.best(words, (a, b) => a < b);
    expect(score).toBeCloseTo(Math.max(...scores), 10);
    expect(scores[topic]).toBeCloseTo(score, 10);
  }
});

test("topics are drawn in proportion to exp(score)", () => {
  const { counts, scoresOf } = filled();
  const words = anyWords();
  const odds = scoresOf(words).map(Math.exp);
  const total = odds.reduce((a, b) => a + b);
  const drawn = Array(12).fill(0);
  for (let i = 0; i < 10_000; i++) drawn[counts.draw(words, (i + 0.5) / 10_000)]++;
  for (const [topic, odd] of odds.entries())
    expect(drawn[topic] / 10_000).toBeCloseTo(odd / total, 3);
});
