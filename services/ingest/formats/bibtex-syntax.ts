import { MAX_BIBTEX_STRING_LENGTH, MAX_RECORD_BYTES } from "../input/limits.js";

export interface BibtexEntry {
  /** In lower case, as are the names of the fields. */
  type: string;
  key: string;
  fields: Map<string, string>;
}

export class BibtexFault extends Error {}

const OPENING = /@\s*([a-z]+)\s*[{(]/iy;
const KEY = /([^,={}]*?)(?:,|(?=[})]$))/y;
const GAP = /(?:[\s,]+|%[^\n]*\n)/y;
const FIELD_NAME = /([^\s,={}"#]+)\s*=/y;
const WORD = /[^\s,={}"#)]+/y;
const SPACES = /\s*/y;
const CLOSING = /[})]$/y;

/** Parses `@type{key, name = {text} # "text" # macro, ...}`, and expands the macros in it. */
export function parseEntry(text: string, macros: Map<string, string>): BibtexEntry {
  let at = 0;
  const match = (pattern: RegExp) => {
    pattern.lastIndex = at;
    const found = pattern.exec(text);
    if (found) at = pattern.lastIndex;
    return found ? (found[1] ?? found[0]) : undefined;
  };
  const fault = (expected: string) =>
    new BibtexFault(
      at >= text.length
        ? "the entry is never closed; it may be cut short or lack a brace"
        : `expected ${expected} at ${JSON.stringify(text.slice(at, at + 20))}; check the entry's braces and commas`,
    );

  function delimited(): string {
    const start = at + 1;
    const closer = text[at] === "{" ? "}" : '"';
    let depth = 0;
    for (at = start; at < text.length; at++) {
      const character = text[at];
      // Strictly a quote ends the value even after a backslash, but \"o is far too common.
      const isAccent = character === '"' && text[at - 1] === "\\";
      if (character === closer && depth === 0 && !isAccent) return text.slice(start, at++);
      if (character === "{") depth++;
      if (character === "}") depth--;
    }
    throw fault(closer);
  }

  function piece(): string {
    match(SPACES);
    if (text[at] === "{" || text[at] === '"') return delimited();
    if (text[at] === ",") return "";
    const word = match(WORD);
    if (word === undefined) throw fault("a value");
    return macros.get(word.toLowerCase()) ?? word;
  }

  const type = match(OPENING)?.toLowerCase() ?? "";
  const entry: BibtexEntry = { type, key: "", fields: new Map() };
  if (type === "comment" || type === "preamble") return entry;
  if (type !== "string") entry.key = match(KEY)?.trim() ?? "";
  // Macros may be built of macros, so a few short lines could spell gigabytes.
  let room = type === "string" ? MAX_BIBTEX_STRING_LENGTH : MAX_RECORD_BYTES;
  for (;;) {
    while (match(GAP));
    if (match(CLOSING)) return entry;
    const name = match(FIELD_NAME)?.toLowerCase();
    if (name === undefined) throw fault("a field's name");
    let value = piece();
    for (match(SPACES); text[at] === "#" && value.length <= room; match(SPACES)) {
      at++;
      value += piece();
    }
    room -= value.length;
    if (room < 0) throw new BibtexFault(`the value of ${name} is longer than the limit`);
    if (!entry.fields.has(name)) entry.fields.set(name, value);
  }
}
