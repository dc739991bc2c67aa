import { type ClusterSettings, MAX_PROJECTED_WORDS } from "../settings.js";
import { beats, pairScore } from "../weights.js";
import { type Corpus, indexBy, ownersOf, rowOf } from "./corpus.js";

/** Each title's dominant reference vector (DRV): two words in alphabetical order, or -1 for none. */
export interface ReferenceVectors {
  first: Int32Array;
  second: Int32Array;
  scores: Float64Array;
}

/**
 * Only pairs are scored: the two heaviest words of a longer vector have at least its mean weight
 * and at least its frequency, and a tie goes to the shorter. The titles of one word at a time are
 * walked with one array of counters, so no table of pairs is ever held.
 */
export function findReferenceVectors(corpus: Corpus, settings: ClusterSettings): ReferenceVectors {
  const { starts, items } = corpus.words;
  const owners = ownersOf(corpus.words);
  const projected = items.map((word, i) =>
    i - starts[owners[i]!]! < MAX_PROJECTED_WORDS ? word : -1,
  );
  const postings = indexBy(projected, corpus.vocabulary.length);
  const ends = starts.slice(1).map((end, t) => Math.min(end, starts[t]! + MAX_PROJECTED_WORDS));
  const powers = corpus.weights.map((weight) => weight ** settings.k);
  const first = new Int32Array(corpus.size).fill(-1);
  const second = new Int32Array(corpus.size).fill(-1);
  const scores = new Float64Array(corpus.size).fill(-1);
  const together = new Int32Array(corpus.vocabulary.length);

  for (let word = 0; word < corpus.vocabulary.length; word++) {
    const places = rowOf(postings, word);
    for (const place of places) {
      const title = owners[place]!;
      for (let i = starts[title]!; i < ends[title]!; i++) together[items[i]!]!++;
    }
    for (const place of places) {
      const title = owners[place]!;
      if (ends[title]! - starts[title]! === 1) first[title] = word;
      for (let i = starts[title]!; i < ends[title]!; i++) {
        const other = items[i]!;
        if (other <= word) continue;
        const score = pairScore(together[other]!, powers[place]! + powers[i]!, settings);
        const winsTie = first[title] === word && other < second[title]!;
        if (winsTie ? !beats(scores[title]!, score) : beats(score, scores[title]!)) {
          scores[title] = score;
          first[title] = word;
          second[title] = other;
        }
      }
    }
    for (const place of places) {
      const title = owners[place]!;
      for (let i = starts[title]!; i < ends[title]!; i++) together[items[i]!] = 0;
    }
  }
  return { first, second, scores };
}

/** Numbers the DRV groups. A title with no words is a group of its own. */
export function groupByReferenceVector(corpus: Corpus, { first, second }: ReferenceVectors) {
  const numbers = new Map<number, number>();
  const names: string[] = [];
  const groups = first.map((word, title) => {
    const key = word < 0 ? -1 - title : word * (corpus.vocabulary.length + 1) + second[title]! + 1;
    if (!numbers.has(key)) {
      numbers.set(key, names.length);
      const words = [word, second[title]!].filter((number) => number >= 0);
      names.push(words.map((number) => corpus.vocabulary[number]).join(" "));
    }
    return numbers.get(key)!;
  });
  return { groups, names };
}
