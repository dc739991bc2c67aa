import { compareText } from "../../../shared/paper.js";

/** How many words describe a topic. */
export const TELLING_WORDS = 5;

export interface WordUse {
  word: string;
  inTopic: number;
  /** From `logLift`. */
  lift: number;
}

/** The logarithm of a word's share of a topic's titles over its share of all. */
export function logLift(inTopic: number, topic: number, inCorpus: number, corpus: number): number {
  // The added title keeps the lift above 1 when the topic is the whole corpus.
  return Math.log(inTopic / topic / (inCorpus / (corpus + 1)));
}

/** The words that are both common in a topic and rarer outside it. */
export function tellingWords(uses: WordUse[]): string[] {
  const scored = uses.map(({ word, inTopic, lift }) => ({ word, score: inTopic * lift }));
  scored.sort((a, b) => b.score - a.score || compareText(a.word, b.word));
  return scored.slice(0, TELLING_WORDS).map(({ word }) => word);
}
