import type { ClusterSettings } from "./settings.js";

/** Scores that differ by less than this share differ only by rounding. */
export const TOLERANCE = 1e-12;

export function beats(score: number, other: number): boolean {
  return score > other * (1 + TOLERANCE);
}

/** A title's distinct words in order of appearance, each with its weight before IDF. */
export function localWeights(words: readonly string[], settings: ClusterSettings) {
  const weights = new Map<string, number>();
  words.forEach((word, index) => {
    weights.set(word, (weights.get(word) ?? 0) + occurrenceWeight(index + 1, settings));
  });
  return weights;
}

function occurrenceWeight(position: number, { weighting, alpha }: ClusterSettings): number {
  return weighting === "tfidf" ? 1 : 1 / (alpha + Math.log(position + 1));
}

/** The score of a pair that `titles` titles contain. The powers are its words' weights to the k. */
export function pairScore(titles: number, powers: number, { preset }: ClusterSettings): number {
  return ((preset === "paper" ? Math.log(titles + 1) : titles) * powers) / 2;
}
