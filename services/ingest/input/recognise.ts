import { foreignFile } from "./foreign.js";
import { findTable, refuseHeaderless } from "./header.js";
import type { Head, Layout, Recognised } from "./layout.js";
import type { ReadOptions } from "./options.js";

const JSON_ARRAY = /^\[\s*(?:[[{\]]|"[^\n]*"\s*[,\]]|(?:null|-?\d+)\s*,\s*[{\dn"])/;
const JSON_OBJECT = /^\{(?:\s*["'}]|\s*\w+\s*:|[^}\n]*\n)/;
const JSON_LINE = /^\s*\{\s*".*\}\s*$/s;
const JSON_BELOW = /^(?:\[\s*\{\s*"|\{[ \t\r]*\n\s*"|[ \t]+"\w+": )/m;
const MARKUP = /^<(?:\?xml|!doctype|html|rdf:|feed|records|xml)/i;

const BIBTEX_ENTRY = /^[ \t]*@[ \t]*[a-z]{1,30}[ \t]*[{(]/im;
const RIS_TYPE = /^[ \t]*TY {1,2}- /m;

/** Exports that would otherwise pass for a list of titles. */
const TAGGED_EXPORTS: [sign: RegExp, what: string, remedy: string][] = [
  [/^PMID- \d/m, "in PubMed's own format", "export it as CSV"],
  [/^FN .*\s+VR 1\.0/, "Web of Science plain text", "export it tab-delimited or as RIS"],
  [/^%0 [A-Z]/m, "in EndNote's tagged format", "export it as RIS or BibTeX"],
  [/^\|? ?:?-{3,}:? ?\| ?:?-{3}/m, "a Markdown table", "save it as CSV first"],
];

const JSON_NAME = /\.(?:jsonl?|ndjson)(?:\.gz)?$/i;

const plain = (layout: Layout): Recognised => ({ layout, headerLines: 0 });

/** Tells a source's format from its start, or gives undefined if it must see more. */
export function recognise(head: Head, options: ReadOptions): Recognised | undefined {
  const text = [...head.lines, head.rest].join("\n").trimStart();
  const format = options.inputFormat;
  if (format === "jsonl" || format === "json" || format === "ris" || format === "titles")
    return plain({ format });
  if (format === "bibtex") return plain({ format, strings: [] });
  if (text === "") return head.state === "final" ? plain({ format: "titles" }) : undefined;
  if (format === "csv" || format === "tsv")
    return findTable(head, options) ?? giveUp(head, options);

  if (JSON_ARRAY.test(text)) return plain({ format: "json" });
  if (JSON_OBJECT.test(text)) return jsonLayout(head);
  if (/^[[{]\s*$/.test(text) && head.state !== "final") return undefined;
  if (isBinary(text)) throw foreignFile(head.name, "not text but binary data");
  if (MARKUP.test(text)) throw foreignFile(head.name, "XML or a web page");

  const table = findTable(head, options);
  // A table's cells may quote other formats, so the earlier sign counts.
  const above = table ? head.lines.slice(0, table.headerLines).join("\n") : text;
  if (BIBTEX_ENTRY.test(above)) return plain({ format: "bibtex", strings: [] });
  if (RIS_TYPE.test(above)) return plain({ format: "ris" });
  for (const [sign, what, remedy] of TAGGED_EXPORTS) {
    if (sign.test(above)) throw foreignFile(head.name, what, remedy);
  }
  if (table) return table;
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
  return refuseHeaderless(head, options) ? undefined : plain({ format: "titles" });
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
