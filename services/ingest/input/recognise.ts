import { PapersortError } from "../../../shared/errors.js";
import { DIALECTS, type DialectName } from "../formats/tagged/dialects.js";
import { VOCABULARIES, type VocabularyName } from "../formats/xml/vocabularies.js";
import { foreignFile } from "./foreign.js";
import { findTable, headerlessSheet, refuseHeaderless } from "./header.js";
import type { Head, Layout, Recognised } from "./layout.js";
import { refuseOtherText } from "./not-titles.js";
import type { ReadOptions } from "./options.js";

const JSON_ARRAY = /^\[\s*(?:[[{\]]|"[^\n]*"\s*[,\]]|(?:null|-?\d+)\s*,\s*[{\dn"])/;
const JSON_OBJECT = /^\{(?:\s*["'}]|\s*\w+\s*:|[^}\n]*\n)/;
const JSON_LINE = /^\s*\{\s*".*\}\s*$/s;
const JSON_BELOW = /^(?:\[\s*\{\s*"|\{[ \t\r]*\n\s*"|[ \t]+"\w+": )/m;
const MARKUP =
  /^(?:```\w*\s+)?<(?:[?!]|html|rdf:|feed|records|xml|[\w:.-]+(?:\s[^<>]*)?>\s*<[\w!])/i;
/** Any entity but a name for one character. */
const DECLARED_ENTITY = /<!ENTITY\s(?!\s*\w+\s+["']&#\w+;["'])/;

const BIBTEX_ENTRY = /^[ \t]*@[ \t]*(?:[a-z]{1,30}[ \t]*[{(]|[a-z][\w -]{0,40}\s*\{)/im;
/** Tagged text of no known dialect, but with PubMed's tags. */
const MEDLINE_TITLE = /^TI {2}- /m;

const JSON_NAME = /\.(?:jsonl?|ndjson)(?:\.gz)?$/i;

const plain = (layout: Layout): Recognised => ({ layout, headerLines: 0 });

/** Tells a source's format from its start, or gives undefined if it must see more. */
export function recognise(head: Head, options: ReadOptions): Recognised | undefined {
  if (head.isJsonLines) return plain({ format: "jsonl" });
  if (head.cells) return sheetLayout(head, options);
  const text = [...head.lines, head.rest].join("\n").trimStart();
  const format = options.inputFormat;
  if (format === "jsonl" || format === "json" || format === "titles") return plain({ format });
  if (format === "ris") return plain({ format: "tagged", dialect: "ris" });
  if (format === "bibtex") return plain({ format, strings: [] });
  if (text === "") return head.state === "final" ? plain({ format: "titles" }) : undefined;
  if (format === "csv" || format === "tsv")
    return findTable(head, options) ?? giveUp(head, options);

  if (JSON_ARRAY.test(text)) return plain({ format: "json" });
  if (JSON_OBJECT.test(text)) return jsonLayout(head);
  if (/^[[{]\s*$/.test(text) && head.state !== "final") return undefined;
  if (isBinary(text)) throw foreignFile(head.name, "not text but binary data");
  if (MARKUP.test(text)) return xmlLayout(head, text);

  const table = findTable(head, options);
  // A table's cells may quote other formats, so the earlier sign counts.
  const above = table ? head.lines.slice(0, table.headerLines).join("\n") : text;
  const entries = entriesLayout(above);
  if (entries) return plain(entries);
  if (table) return table;
  if (MEDLINE_TITLE.test(text) && head.state !== "open") {
    return plain({ format: "tagged", dialect: "pubmed" });
  }
  if (head.lines.length > 1 && head.lines.every((line) => /^\s*(?:%|$)/.test(line))) {
    return head.state === "final" ? plain({ format: "bibtex", strings: [] }) : undefined;
  }
  // A note may come first, or a broken line, as in a piece cut from a larger file.
  if (JSON_BELOW.test(text)) return plain({ format: "json" });
  if (head.lines.some((line) => JSON_LINE.test(line))) return plain({ format: "jsonl" });
  return giveUp(head, options);
}

/** With no sign of any other format, what is left is a list of titles or a mistake. */
function giveUp(head: Head, options: ReadOptions): Recognised | undefined {
  const hasLine = head.lines.some((line) => line.trim() !== "");
  if (head.state === "open" || (head.state === "quiet" && !hasLine)) return undefined;
  // The content decides, but a damaged papers.jsonl is still no list of titles.
  if (!options.inputFormat && JSON_NAME.test(head.name)) return plain({ format: "jsonl" });
  if (!options.inputFormat) refuseOtherText(head);
  return refuseHeaderless(head, options) ? undefined : plain({ format: "titles" });
}

/** BibTeX or tagged text. An entry may quote another format, so the earliest sign counts. */
function entriesLayout(text: string): Layout | undefined {
  const bibtex = text.search(BIBTEX_ENTRY);
  const [first] = (Object.keys(DIALECTS) as DialectName[])
    .map((dialect) => ({ dialect, at: text.search(DIALECTS[dialect].sign) }))
    .filter(({ at }) => at >= 0)
    .sort((a, b) => a.at - b.at);
  // BibTeX's comments may look like Refer's tags.
  const isComment = first?.dialect === "endNote" && !/^%0 /m.test(text);
  if (bibtex >= 0 && (!first || bibtex < first.at || isComment))
    return { format: "bibtex", strings: [] };
  return first && { format: "tagged", dialect: first.dialect };
}

function xmlLayout(head: Head, text: string): Recognised | undefined {
  if (DECLARED_ENTITY.test(text)) {
    const fault = `${head.name} declares XML entities, which papersort neither fetches nor expands`;
    throw new PapersortError("input", `${fault}; export it again without them.`);
  }
  const names = Object.keys(VOCABULARIES) as VocabularyName[];
  const vocabulary = names.find((name) => VOCABULARIES[name].sign.test(text));
  if (vocabulary) return plain({ format: "xml", vocabulary });
  if (head.state !== "final") return undefined;
  const root = /<([a-z][\w:.-]{0,40})/i.exec(text)?.[1] ?? "";
  const isPage = /^<!doctype html/i.test(text) || /^(?:html|head|body|table|div)$/i.test(root);
  throw foreignFile(head.name, isPage ? "a web page" : `XML of an unknown kind (<${root}>)`);
}

function sheetLayout(head: Head, options: ReadOptions): Recognised | undefined {
  if (head.state !== "final") return undefined;
  const table = options.inputFormat === "titles" ? undefined : findTable(head, options);
  return table ?? headerlessSheet(head, options);
}

/** A record to a line is framed much faster, so the general framer is kept for other layouts. */
function jsonLayout(head: Head): Recognised | undefined {
  const [first, second] = head.lines.filter((line) => line.trim() !== "");
  if (first !== undefined && isWholeJson(first)) return plain({ format: "jsonl" });
  if (second === undefined) {
    const undecided = head.state === "open" || (head.state === "quiet" && !head.rest.includes("}"));
    return undecided ? undefined : plain({ format: "json" });
  }
  const brokenFirstLine = second.startsWith("{") && !/\[\s*$/.test(first!);
  return plain({ format: brokenFirstLine ? "jsonl" : "json" });
}

function isWholeJson(text: string): boolean {
  try {
    JSON.parse(text.trim());
    return true;
  } catch {
    return false;
  }
}

function isBinary(text: string): boolean {
  const sample = text.slice(0, 4096);
  const controls = sample.match(/[^\P{Cc}\t-\r]/gu)?.length ?? 0;
  return controls > 8 && controls > sample.length / 25;
}
