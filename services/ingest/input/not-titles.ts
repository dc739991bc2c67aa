import { option } from "../../../shared/errors.js";
import { foreignFile } from "./foreign.js";
import type { Head } from "./layout.js";

/** Kinds of text that are no list of titles: how their lines look, and the share that gives them away. */
const KINDS: [what: string, line: RegExp, share: number][] = [
  ["a MARC record", /^=?(?:LDR|\d{3}) +[\d\\#_ ]{0,3}(?:[$|‡][a-z\d]|\d{5})/, 0.3],
  ["AMiner's citation text", /^#(?:\*|@|t|c|index|!|%)/, 0.5],
  ["a Markdown table", /^\|? ?:?-{3,}:? ?\| ?:?-{3}/, 0],
  ["a LaTeX document", /^\\(?:bibitem|documentclass|begin\{|entry\{)/, 0],
  ["markup", /^<\/?[\w:!?-]+(?:\s[^<>]*)?>(?:.*>)?$/, 0.5],
  [
    "tagged text of an unknown kind",
    /^(?:[A-Z][A-Z\d]{1,3} {2,}- |%\S |[A-Z][A-Z\d]\t|\{[A-Z][\w ]+\}:)/,
    0.4,
  ],
  [
    "a list of ids or addresses",
    /^(?:https?:\/\/\S+|(?:doi:)?10\.\d{4,9}\/\S+|[^\p{L},;|\t]+)$/iu,
    0.6,
  ],
];

const FIELD_NAME =
  /^[-*\s]*["*]*(title|authors?|author\(s\)|author information|abstract|journal|source|year|date|keywords|doi|pmid|pmcid|url|issn|publisher|document type|reference type|TI|AU|AB|SO|PY|T1|A1)["*]*\s*(?:[:=]|- )/i;
const BARE_TAG = /^(TI|AU|AB|SO|PY|PT|T1|A1|YR|JF) /;

/** Refuses by name the text that was left for a list of titles, if it does not read like one. */
export function refuseOtherText(head: Head): void {
  const lines = head.lines.map((line) => line.trim().slice(0, 500)).filter(Boolean);
  const what =
    KINDS.find(([, line, share]) => count(lines, line) > share * Math.max(lines.length, 3))?.[0] ??
    (hasNamedFields(lines) ? "a report with a line for each field" : undefined);
  if (what === undefined) return;
  const remedy = `export the papers as RIS, BibTeX or CSV, or pass ${option("inputFormat")} titles if each line is one title`;
  throw foreignFile(head.name, what, remedy);
}

function count(lines: string[], pattern: RegExp): number {
  return lines.filter((line) => pattern.test(line)).length;
}

/** A title may open with "Abstract:", but a list of them does not keep naming several fields. */
function hasNamedFields(lines: string[]): boolean {
  const names = lines.flatMap((line) => (FIELD_NAME.exec(line) ?? BARE_TAG.exec(line))?.[1] ?? []);
  const different = new Set(names.map((name) => name.toLowerCase()));
  return different.size >= 2 && names.length >= lines.length / 20;
}
