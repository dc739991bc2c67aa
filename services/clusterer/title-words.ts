import { contentWords } from "../../shared/text/words.js";

/** Anything longer is no word, and would swell the event of every paper in its topic. */
const LONGEST_WORD = 100;

export function titleWords(title: string): string[] {
  return contentWords(title).filter((word) => word.length <= LONGEST_WORD);
}
