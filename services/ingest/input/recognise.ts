import { foreignFile } from "./foreign.js";
import { findTable, refuseHeaderless } from "./header.js";
import type { Head, Layout, Recognised } from "./layout.js";
import type { ReadOptions } from "./options.js";

const JSON_ARRAY = /^\[\s*(?:[[{\]]|"[^\n]*"\s*[,\]]|(?:null|-?\d+)\s*,\s*[{\dn"])/;
const JSON_OBJECT = /^\{\s*(?:["'}]|\w+\s*:)/;
const JSON_LINE = /^\s*\{\s*".*\}\s*$/s;
const MARKUP = /^<(?:\?xml|!doctype|html|rdf:|feed|records|xml)/i;

const plain = (layout: Layout): Recognised => ({ layout, headerLines: 0 });

/** Tells a source's format from its start, or gives undefined if it must see more. */
export function recognise(head: Head, options: ReadOptions): Recognised | undefined {
  const text = [...head.lines, head.rest].join("\n").trimStart();
  const format = options.inputFormat;
  if (format === "jsonl" || format === "titles") return plain({ format });
  if (text === "") return head.state === "final" ? plain({ format: "titles" }) : undefined;
  if (format === "csv" || format === "tsv")
    return findTable(head, options) ?? giveUp(head, options);

  if (JSON_ARRAY.test(text)) return plain({ format: "json" });
  if (JSON_OBJECT.test(text) || format === "json") return jsonLayout(head);
  if (/^[[{]\s*$/.test(text) && head.state !== "final") return undefined;
  if (isBinary(text)) throw foreignFile(head.name, "not text but binary data");
  if (MARKUP.test(text)) throw foreignFile(head.name, "XML or a web page");

  const table = findTable(head, options);
  if (table) return table;
  // The first line may be broken, as in a piece cut from a larger file.
  if (head.lines.slice(0, 30).some((line) => JSON_LINE.test(line)))
    return plain({ format: "jsonl" });
  return giveUp(head, options);
}

/** With no sign of any other format, what is left is a list of titles or a mistake. */
function giveUp(head: Head, options: ReadOptions): Recognised | undefined {
  const hasLine = head.lines.some((line) => line.trim() !== "");
  if (head.state === "open" || (head.state === "quiet" && !hasLine)) return undefined;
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
