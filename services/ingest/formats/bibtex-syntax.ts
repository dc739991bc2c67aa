import { MAX_BIBTEX_STRING_LENGTH, MAX_RECORD_BYTES } from "../input/limits.js";

export interface BibtexEntry {
  /** In lower case, as are the names of the fields. */
  type: string;
  key: string;
  fields: Map<string, string>;
}

/** Where a field's name starts, and where its value starts and ends, with the spaces around it. */
export type OnField = (name: string, start: number, valueStart: number, valueEnd: number) => void;

export class BibtexFault extends Error {}

const OPENING = /@([^{(]*)[{(]/y;
const KEY = /([^,={}]*?)(?:,|(?=[})]$))/y;
/** Tools put accents' braces, and addresses with their equals signs, into keys. */
const ODD_KEY = /(?![^,=]*=\s*[{"])([^,\n]*),/y;
const GAP = /(?:[\s,]+|%[^\n]*\n)/y;
/** Scopus and Web of Science put spaces into names. */
const FIELD_NAME = /([^\s,={}"#]+(?: [^\s,={}"#]+){0,8})\s*=/y;
const NEXT_FIELD = /(?:\n|[}"][ \t]*,)[ \t]*(?=[a-z][\w -]{0,40}=\s*[{"\d])/gi;
const INNER_ENTRY = /\}\s*@\w+\s*\{/;
const WHOLE_END = /[\n,}"][ \t]*[})]$/;
/** Each search for the next field may scan the whole entry. */
const MOST_BROKEN_FIELDS = 20;
const WORD = /[^\s,={}"#)]+/y;
const SPACES = /\s*/y;
const CLOSING = /[})]$/y;

/**
 * Parses `@type{key, name = {text} # "text" # macro, ...}`, and expands the macros in it. A broken
 * field is passed over unless it is among those `used`.
 */
export function parseEntry(
  text: string,
  macros: Map<string, string>,
  used: Set<string>,
  onField?: OnField,
): BibtexEntry {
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

  // Macros may be built of macros, so a few short lines could spell gigabytes.
  let room = MAX_RECORD_BYTES;

  function value(name: string): string {
    let joined = piece();
    for (match(SPACES); text[at] === "#" && joined.length <= room; match(SPACES)) {
      at++;
      joined += piece();
    }
    room -= joined.length;
    if (room < 0) throw new BibtexFault(`the value of ${name} is longer than the limit`);
    return joined;
  }

  const type = match(OPENING)?.trim().toLowerCase();
  if (type === undefined) {
    throw new BibtexFault("this title stands in no entry; check the @type{key, before it");
  }
  const entry: BibtexEntry = { type, key: "", fields: new Map() };
  if (type === "comment" || type === "preamble") return entry;
  if (type === "string") room = MAX_BIBTEX_STRING_LENGTH;
  else entry.key = (match(KEY) ?? match(ODD_KEY))?.trim() ?? "";

  /** The field to blame for a fault, and where it starts. */
  let field = { name: "", start: at };
  for (let broken = 0; ; ) {
    try {
      const valueEnd = at;
      while (match(GAP));
      if (match(CLOSING)) return entry;
      const start = at;
      const name = match(FIELD_NAME)?.toLowerCase();
      if (name !== undefined) field = { name, start };
      else if (at < text.length && (text[valueEnd] === "," || field.name === "")) {
        field = { name: match(WORD)?.toLowerCase() ?? "", start };
        at = start;
      }
      if (name === undefined) throw fault("a field's name");
      const valueStart = at;
      const content = value(name);
      onField?.(name, start, valueStart, at);
      if (!entry.fields.has(name)) entry.fields.set(name, content);
    } catch (error) {
      // A broken field may have swallowed the entries after it on its line.
      const matters =
        type === "string" || used.has(field.name) || room < 0 || INNER_ENTRY.test(text);
      if (matters || ++broken > MOST_BROKEN_FIELDS || !WHOLE_END.test(text.slice(-80))) throw error;
      entry.fields.delete(field.name);
      NEXT_FIELD.lastIndex = field.start;
      if (!NEXT_FIELD.test(text)) return entry;
      at = NEXT_FIELD.lastIndex;
      field = { name: "", start: at };
    }
  }
}
