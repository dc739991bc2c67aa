import { cleanText } from "../../../shared/text/clean.js";
import { STOP_WORDS } from "../../../shared/text/stop-words.js";
import { allWords } from "../../../shared/text/words.js";
import { isFiller, isFunctionWord, standsAlone } from "./empty-words.js";

const MOST_TOKENS = 3;
const LONGEST_TOKEN = 30;
const MATHEMATICS = /\$[^$]*\$|\\[a-z]+/gi;
const ELIDED_ARTICLE = /(?<![\p{L}\p{M}])(?:[dl]|qu|un|[adns][aeu]?ll)['’]/giu;
/** A word with its hyphens and apostrophes, or else one mark of punctuation. */
const TOKEN = /[\p{L}\p{N}\p{M}]+(?:[-‐'’][\p{L}\p{N}\p{M}]+)*|\S/gu;
const NAMES_NOTHING = /^(?:\P{L}*|[a-z])$/iu;
const CAPITALISED = /(?<![\p{L}\p{M}])\p{Lu}\p{Ll}+(?![\p{L}\p{N}])/gu;
const SENTENCE_START = /(?:^|[.:?!]\s)["“(]?\p{Lu}\p{Ll}+(?![\p{L}\p{N}])/gu;
const LATER_LONG_WORD = /(?<=\s)\p{L}{4,}/gu;

export interface Phrase {
  /** As it should be shown. */
  text: string;
  /** Cleaned and folded. */
  words: string[];
  tokens: number;
}

/** In other titles, a capital letter does not show a name. */
export function isInSentenceCase(title: string): boolean {
  const words = title.match(LATER_LONG_WORD) ?? [];
  return 2 * words.filter((word) => word === word.toLowerCase()).length >= words.length;
}

/**
 * The last one, two and three words before each function word, filler or punctuation mark. In
 * English that is where nouns stand, so these read as "black holes", never as "spinning black".
 */
export function phrasesOf(title: string): Phrase[] {
  const phrases: Phrase[] = [];
  let run: Phrase[] = [];
  for (const text of [...tokensOf(title), "."]) {
    const words = allWords(text);
    if (!endsRun(text, words)) {
      run.push({ text, words, tokens: 1 });
      continue;
    }
    for (let tokens = 1; tokens <= Math.min(MOST_TOKENS, run.length); tokens++) {
      const last = run.slice(-tokens);
      const words = last.flatMap((token) => token.words);
      if (!words.some(standsAlone)) continue;
      phrases.push({ text: last.map((token) => token.text).join(" "), words, tokens });
    }
    run = [];
  }
  return phrases;
}

function tokensOf(title: string): string[] {
  const text = cleanText(title).replace(MATHEMATICS, ",").replace(ELIDED_ARTICLE, ",");
  return withoutIdleCapitals(text).match(TOKEN) ?? [];
}

function withoutIdleCapitals(text: string): string {
  if (text === text.toUpperCase()) return text.toLowerCase();
  const idle = isInSentenceCase(text) ? SENTENCE_START : CAPITALISED;
  return text.replace(idle, (word) => word.toLowerCase());
}

function endsRun(token: string, words: string[]): boolean {
  if (token.length > LONGEST_TOKEN || NAMES_NOTHING.test(token)) return true;
  // Inside a compound, as in "Yang-Mills", a foreign function word is most likely none.
  if (words.every(isFunctionWord)) return true;
  return words.some((word) => STOP_WORDS.has(word) || isFiller(word));
}
