import { withoutAddedKeywords } from "../../../services/ingest/formats/annotations.js";
import { BibtexFault, parseEntry } from "../../../services/ingest/formats/bibtex-syntax.js";
import type { AnnotateJob } from "../judged.js";
import type { Editor } from "../splice.js";
import type { Encode } from "../text-encoding.js";
import { keywordsOf } from "./keywords.js";

const KEYWORDS = "keywords";

interface FieldPlace {
  name: string;
  start: number;
  valueStart: number;
  valueEnd: number;
}

/** Adds to the `keywords` of entries. One whose fields cannot be told apart stays as it is. */
export function bibtexEditor(encode: Encode, { withTopics }: AnnotateJob): Editor {
  return {
    record(text, [{ verdict }]) {
      const fields = fieldsOf(text);
      const ours = keywordsOf(verdict, withTopics).map((keyword) => encode(asTex(keyword)));
      const keywords = fields.find(({ name }) => name === KEYWORDS);
      if (!keywords) return fields[0] ? withNewField(text, fields[0].start, ours) : text;
      const { valueStart, valueEnd } = keywords;
      const value = text.slice(valueStart, valueEnd);
      const own = value.trim();
      const start = valueStart + value.indexOf(own);
      return text.slice(0, start) + extended(own, ours) + text.slice(start + own.length);
    },
  };
}

function fieldsOf(entry: string): FieldPlace[] {
  const fields: FieldPlace[] = [];
  try {
    parseEntry(
      entry.trimEnd(),
      new Map(),
      new Set([KEYWORDS]),
      (name, start, valueStart, valueEnd) => fields.push({ name, start, valueStart, valueEnd }),
    );
    return fields;
  } catch (error) {
    if (error instanceof BibtexFault) return [];
    throw error;
  }
}

/** It goes first, where no broken field can swallow it, and is indented as the next is. */
function withNewField(entry: string, at: number, keywords: string[]): string {
  const before = entry.slice(0, at);
  const gap = /(?:\r*\n|\r)?[ \t]*$/.exec(before.slice(-80))![0];
  return `${before}${KEYWORDS} = {${keywords.join(", ")}},${gap}${entry.slice(at)}`;
}

/** A value as it is written, with these keywords in place of our earlier ones. */
function extended(value: string, keywords: string[]): string {
  const own = withoutAddedKeywords(value);
  const separator = own.includes(";") ? "; " : ", ";
  const list = keywords.join(separator);
  if (own === "") return `{${list}}`;
  if (own === "{}" || own === '""') return own[0] + list + own[1];
  const endsInText = own.endsWith("}") || own.endsWith('"');
  return endsInText ? own.slice(0, -1) + separator + list + own.at(-1) : `${own} # {, ${list}}`;
}

/** Nothing in it may end the value, or trouble LaTeX. */
function asTex(keyword: string): string {
  return keyword
    .replaceAll('"', "'")
    .replace(/[{}\\]/g, "")
    .replace(/[&%$#_]/g, "\\$&");
}
