import { cleanText } from "./clean.js";

export const NOT_ASCII = /[^\0-\x7f]/;
// Accents, then characters that print as nothing: soft hyphen, joiners, byte-order mark.
const DROPPED = /[\u0300-\u036f]|\u00ad|\u200c|\u200d|\u2060|\ufeff/g;
const NON_ASCII_SEPARATOR = /[^\0-\x7f\p{L}\p{N}\p{M}]/gu;
const UNSPACED_RUN =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]+/gu;
const JOINING = /[\p{M}\p{sc=Hangul}]/u;

/** Letters that Unicode does not decompose. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ı: "i",
  ς: "σ",
};
const SPECIAL_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join("")}]`, "g");

/**
 * Cleans text and folds everything outside ASCII, so that each non-ASCII character left is part
 * of a word. ASCII case and punctuation remain: the byte scanner deals with those faster.
 */
export function normalise(text: string): string {
  const clean = cleanText(text);
  if (!NOT_ASCII.test(clean)) return clean;
  const folded = clean
    .normalize("NFKD")
    .toLowerCase()
    .replace(DROPPED, "")
    .replace(SPECIAL_LETTER, (letter) => PLAIN_LETTERS[letter]!);
  if (!NOT_ASCII.test(folded)) return folded;
  return folded
    .normalize("NFC")
    .replace(NON_ASCII_SEPARATOR, " ")
    .replace(UNSPACED_RUN, characterPairs);
}

/** Marks and Korean letters join their neighbours, and unspaced scripts are paired with theirs. */
export function standsAlone(normal: string): boolean {
  return !JOINING.test(normal) && normal.search(UNSPACED_RUN) < 0;
}

function characterPairs(run: string): string {
  const characters = [...run];
  if (characters.length === 1) return ` ${run} `;
  const pairs = characters.slice(1).map((character, i) => characters[i] + character);
  return ` ${pairs.join(" ")} `;
}
