import { standsAlone } from "../names/empty-words.js";
import { logLift, tellingWords, type WordUse } from "../names/telling-words.js";
import { nameTopic } from "../names/topic-name.js";
import type { Preset } from "../settings.js";
import { type Corpus, type Rows, rowOf } from "./corpus.js";

/** Titles are in order of their hash, so a topic's first are a fair sample. */
const TITLES_TO_NAME = 1000;

/** By topic: its telling words with spaces between, and its name. */
export function describeTopics(
  corpus: Corpus,
  members: Rows,
  texts: readonly string[],
  preset: Preset,
): { words: string[]; names: string[] } {
  const counts = new Int32Array(corpus.vocabulary.length);
  const described = { words: [] as string[], names: [] as string[] };
  for (let topic = 0; topic < members.starts.length - 1; topic++) {
    const titles = rowOf(members, topic);
    const uses = usesOf(corpus, titles, counts);
    if (preset === "paper") {
      // Near-duplicates have no subject to name.
      const words = tellingWords(uses);
      described.words.push(words.join(" "));
      described.names.push(words.join(", "));
      continue;
    }
    const words = tellingWords(uses.filter(({ word }) => standsAlone(word)));
    const lifts = new Map(uses.map(({ word, lift }) => [word, lift]));
    const sample = Array.from(titles.subarray(0, TITLES_TO_NAME), (t) => texts[corpus.source[t]!]!);
    described.words.push(words.join(" "));
    described.names.push(nameTopic(sample, words, (word) => lifts.get(word) ?? 0));
  }
  return described;
}

/** `counts` is scratch space, all zeros before and after. */
function usesOf(corpus: Corpus, titles: Int32Array, counts: Int32Array): WordUse[] {
  const seen: number[] = [];
  for (const title of titles) {
    for (const word of rowOf(corpus.words, title)) if (counts[word]!++ === 0) seen.push(word);
  }
  const uses = seen.map((word) => ({
    word: corpus.vocabulary[word]!,
    inTopic: counts[word]!,
    lift: logLift(counts[word]!, titles.length, corpus.frequency[word]!, corpus.size),
  }));
  for (const word of seen) counts[word] = 0;
  return uses;
}
