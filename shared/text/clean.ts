import { createRequire } from "node:module";

/** The features kernel's markup.ts tells text that needs no cleaning, so it must know of every pattern here. */
const MAY_HOLD_MARKUP = /[&<\\#]/;
const OAG_ESCAPE = /#(?:R|N|TAB)#/g;

// Only known tags, because "a<b and c>d" is ordinary text in an abstract.
const INLINE_TAG = /<\/?(?:[a-z]+:)?(?:i|b|u|em|strong|sub|sup|sc|scp|inf|italic|bold)\s*>/gi;
const BLOCK_NAMES = "a|p|br|div|span|font|ul|ol|li|h[1-6]|img|math|title|sec|[a-z]+:[a-z-]+";
const ATTRIBUTE = String.raw`\s+[\w:-]+=(?:"[^"<>]*"|'[^'<>]*'|[^\s"'<>]+)`;
const BLOCK_TAG = new RegExp(String.raw`</?(?:${BLOCK_NAMES})(?:${ATTRIBUTE})*\s*/?>`, "gi");

// \'e, \'{e}, \H{o}, \c c and \'{\i}, each perhaps inside one more pair of braces.
const ACCENT = String.raw`\\(?:['"\x60^~=.]|[bcdHkrtuv](?=[ {])) ?(?:\{\\?([a-zA-Z])\}|\\([ij])\b ?|([a-zA-Z]))`;
const TEX_ACCENT = new RegExp(String.raw`\{${ACCENT}\}|${ACCENT}`, "g");
const LETTER = String.raw`\\(ss|ae|AE|oe|OE|aa|AA|[oOlLij])(?![a-zA-Z])`;
const TEX_LETTER = new RegExp(String.raw`\{${LETTER}\}|${LETTER}(?:\{\}| )?`, "g");
const TEX_HERE = new RegExp(`${ACCENT}|${LETTER}`, "y");

/** Removes HTML entities and tags, TeX accents and OAG's escapes. */
export function cleanText(text: string): string {
  if (!MAY_HOLD_MARKUP.test(text)) return text;
  let clean = text;
  if (clean.includes("#")) clean = clean.replace(OAG_ESCAPE, " ");
  // Twice, because exports often escape what was escaped already.
  if (clean.includes("&")) clean = decodeHtml(decodeHtml(clean));
  if (clean.includes("<")) clean = clean.replace(INLINE_TAG, "").replace(BLOCK_TAG, " ");
  if (hasTexLetters(clean)) {
    // Groups that took no part in a match are empty, so each pattern leaves just its letter.
    clean = clean.replace(TEX_ACCENT, "$1$2$3$4$5$6").replace(TEX_LETTER, plainLetter);
  }
  return clean;
}

let entities: typeof import("entities/decode") | undefined;

/** The library is loaded on first use. */
export function decodeHtml(text: string): string {
  entities ??= createRequire(import.meta.url)("entities/decode");
  return entities!.decodeHTMLStrict(text);
}

/** Most backslashes start mathematics, and trying each is far quicker than a search for the patterns. */
function hasTexLetters(text: string): boolean {
  for (let at = text.indexOf("\\"); at >= 0; at = text.indexOf("\\", at + 1)) {
    TEX_HERE.lastIndex = at;
    if (TEX_HERE.test(text)) return true;
  }
  return false;
}

function plainLetter(_match: string, braced?: string, bare?: string): string {
  const name = braced ?? bare ?? "";
  return name.toLowerCase() === "aa" ? name.charAt(0) : name;
}
