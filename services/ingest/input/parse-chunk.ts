import { isUtf8 } from "node:buffer";
import { bibtexReader } from "../formats/bibtex.js";
import { readJsonText, readPlainJson, refuseDeepJson } from "../formats/json-text.js";
import { oversized } from "../formats/record.js";
import { readRis } from "../formats/ris.js";
import { readRow } from "../formats/table.js";
import { readTitle } from "../formats/titles.js";
import type { Outcome } from "../outcome.js";
import type { Chunk } from "./chunks.js";
import { decodeRecord, UNKNOWN_ENCODING } from "./encoding.js";
import type { Layout } from "./layout.js";
import { MAX_RECORD_BYTES } from "./limits.js";
import type { ReadOptions } from "./options.js";

/** Enough of an unreadable record to recognise it by. */
const EXCERPT_BYTES = 4096;
/** Blank, the Ctrl-Z that ends a DOS file, or the fence around text pasted from Markdown. */
const NO_RECORD = /^(?:\cZ|```\w*)?$/;
const COMMENT = /^(?:#|\/\/)/;

type Visit = (outcome: Outcome, line: number, rawText: () => string) => void;

/** Calls `visit` once for each record of a chunk, in order. Blank lines and rows are no records. */
export function parseChunk(chunk: Chunk, options: ReadOptions, visit: Visit): void {
  const { spans, layout } = chunk;
  const bytes = Buffer.from(chunk.bytes.buffer, chunk.bytes.byteOffset, chunk.bytes.length);
  const allUtf8 = isUtf8(bytes);
  const isJson = layout.format === "jsonl" || layout.format === "json";
  const readText = readerFor(layout, options);
  for (let i = 0; i < spans.length; i += 3) {
    const start = spans[i]!;
    const end = spans[i + 1]!;
    const line = spans[i + 2]!;
    const plain = isJson && allUtf8 ? readPlainJson(bytes, start, end, options) : undefined;
    if (plain) {
      visit(plain, line, () => bytes.toString("utf8", start, end).trim());
      continue;
    }
    let refusal = isJson ? refuseDeepJson(bytes, start, end) : undefined;
    if (end - start > MAX_RECORD_BYTES) refusal = oversized(end - start);
    let text: string | undefined;
    if (!refusal) {
      text = allUtf8
        ? bytes.toString("utf8", start, end)
        : decodeRecord(bytes.subarray(start, end));
    }
    if (text === undefined) {
      const excerpt = () => bytes.toString("utf8", start, Math.min(end, start + EXCERPT_BYTES));
      visit(refusal ?? { type: "reject", reason: UNKNOWN_ENCODING }, line, excerpt);
      continue;
    }
    const trimmed = text.trim();
    if (NO_RECORD.test(trimmed) || (isJson && COMMENT.test(trimmed))) continue;
    if (isJson) {
      readJsonText(trimmed, options, (outcome, rawText) => visit(outcome, line, rawText));
    } else {
      const outcome = readText(text);
      if (outcome) visit(outcome, line, () => text.replace(/\r$/, ""));
    }
  }
}

function readerFor(layout: Layout, options: ReadOptions): (text: string) => Outcome | undefined {
  switch (layout.format) {
    case "table":
      return (text) => readRow(text, layout, options);
    case "bibtex":
      return bibtexReader(layout.strings, options);
    case "ris":
      return (text) => readRis(text, options);
    default:
      return (text) => readTitle(text, options);
  }
}
