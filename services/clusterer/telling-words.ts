import { compareText } from "../../shared/paper.js";

/** How many words describe a topic. */
export const TELLING_WORDS = 5;

export interface WordUse {
  word: string;
  inTopic: number;
  inCorpus: number;
}

/** The words that are both common in a topic and rarer outside it: share times log lift. */
export function tellingWords(uses: WordUse[], topicTitles: number, corpusTitles: number): string[] {
  const scored = uses.map(({ word, inTopic, inCorpus }) => {
    // The added title keeps the lift above 1 when the topic is the whole corpus.
    const lift = inTopic / topicTitles / (inCorpus / (corpusTitles + 1));
    return { word, score: inTopic * Math.log(lift) };
  });
  scored.sort((a, b) => b.score - a.score || compareText(a.word, b.word));
  return scored.slice(0, TELLING_WORDS).map(({ word }) => word);
}
