import { normalise } from "./normalise.js";
import { STOP_WORDS } from "./stop-words.js";

const WORD = /[a-z0-9\u0080-\uffff]+/g;
const ONE_LETTER_ASCII = /^[a-z0-9]$/;

/** Every word of a text, cleaned and folded. */
export function allWords(text: string): string[] {
  return normalise(text).toLowerCase().match(WORD) ?? [];
}

/** The words that carry meaning, in order: no stop words and no one-letter ASCII words. */
export function contentWords(text: string, stopWords = STOP_WORDS): string[] {
  return allWords(text).filter((word) => !stopWords.has(word) && !ONE_LETTER_ASCII.test(word));
}
