import { isUtf8 } from "node:buffer";
import { option } from "../../../shared/errors.js";
import { setOtherId } from "../../../shared/paper.js";
import { bibtexReader } from "../formats/bibtex.js";
import { readJsonBytes, readJsonText, refuseDeepJson } from "../formats/json-text.js";
import type { PlainReader } from "../formats/plain.js";
import { oversized } from "../formats/record.js";
import { readRow } from "../formats/table.js";
import { DIALECTS } from "../formats/tagged/dialects.js";
import { readReference } from "../formats/tagged/reference.js";
import { readTitle } from "../formats/titles.js";
import { readXmlRecord } from "../formats/xml/record.js";
import { VOCABULARIES } from "../formats/xml/vocabularies.js";
import type { Outcome } from "../outcome.js";
import type { Chunk } from "./chunks.js";
import { decodeRecord, UNKNOWN_ENCODING } from "./encoding.js";
import type { Displaced } from "./key-register.js";
import type { Layout } from "./layout.js";
import { MAX_RECORD_BYTES } from "./limits.js";
import type { ReadOptions } from "./options.js";

/** Enough of an unreadable record to recognise it by. */
const EXCERPT_BYTES = 4096;
/** Blank, the Ctrl-Z that ends a DOS file, or the fence around text pasted from Markdown. */
const NO_RECORD = /^(?:\cZ|```\w*)?$/;
const COMMENT = /^(?:#|\/\/)/;

const NO_ENTRY: Outcome = {
  type: "reject",
  reason: `no entry was found in this text; check the file, or name its format with ${option("inputFormat")}`,
};

/** `line` is where the record starts, or its row in a sheet, and `span` its place in `spans`. */
type Visit = (outcome: Outcome, line: number, rawText: () => string, span: number) => void;

/** Calls `visit` once for each record of a chunk, in order. Blank lines and rows are no records. */
export function parseChunk(
  chunk: Chunk,
  options: ReadOptions,
  visit: Visit,
  plain?: PlainReader,
): void {
  const { spans, layout } = chunk;
  const bytes = Buffer.from(chunk.bytes.buffer, chunk.bytes.byteOffset, chunk.bytes.length);
  const allUtf8 = isUtf8(bytes);
  const isJson = layout.format === "jsonl" || layout.format === "json";
  const readText = readerFor(layout, options);
  for (let i = 0; i < spans.length; i += 3) {
    const start = spans[i]!;
    const end = spans[i + 1]!;
    const line = spans[i + 2]!;
    const quick = isJson && allUtf8 && readJsonBytes(bytes, start, end, options, plain);
    if (quick) {
      visit(quick, line, () => bytes.toString("utf8", start, end).trim(), i);
      continue;
    }
    let refusal = isJson ? refuseDeepJson(bytes, start, end) : undefined;
    if (end - start > MAX_RECORD_BYTES) refusal = oversized(end - start);
    if (refusal) {
      visit(
        refusal,
        line,
        () => bytes.toString("utf8", start, Math.min(end, start + EXCERPT_BYTES)),
        i,
      );
      continue;
    }
    const decoded = allUtf8
      ? bytes.toString("utf8", start, end)
      : decodeRecord(bytes.subarray(start, end));
    const text = decoded ?? bytes.toString("utf8", start, end);
    const take = (outcome: Outcome, rawText: () => string) => {
      const checked = decoded === undefined ? unlessGarbled(outcome) : outcome;
      visit(chunk.displaced ? withOwnId(checked, chunk.displaced) : checked, line, rawText, i);
    };
    const trimmed = text.trim();
    if (NO_RECORD.test(trimmed) || (isJson && COMMENT.test(trimmed))) continue;
    if (isJson) readJsonText(trimmed, options, take);
    else
      for (const outcome of [readText(text) ?? []].flat())
        take(outcome, () => text.replace(/\r$/, ""));
  }
}

/** Bytes of an unknown encoding do no harm in a field that is not read. */
function unlessGarbled(outcome: Outcome): Outcome {
  const isClean = outcome.type !== "reject" && !JSON.stringify(outcome).includes("\ufffd");
  return isClean ? outcome : { type: "reject", reason: UNKNOWN_ENCODING };
}

/** Gives a paper its spare id, if an earlier paper holds its key. */
function withOwnId(outcome: Outcome, displaced: Displaced): Outcome {
  if (outcome.type !== "paper" || !outcome.keyed) return outcome;
  const { paper, keyed } = outcome;
  const sharesTitle = displaced.get(keyed.spareId);
  if (sharesTitle === undefined) return outcome;
  // A state knows its papers by their titles, so it could not tell these two apart.
  setOtherId(paper, sharesTitle ? undefined : { former: paper.id });
  paper.id = keyed.spareId;
  return outcome;
}

type ReadText = (text: string) => Outcome | Outcome[] | undefined;

function readerFor(layout: Layout, options: ReadOptions): ReadText {
  switch (layout.format) {
    case "table":
      return (text) => readRow(text, layout, options);
    case "bibtex":
      return bibtexReader(layout.strings, options);
    case "tagged":
      return (text) => readReference(text, DIALECTS[layout.dialect], options);
    case "xml":
      return (text) => readXmlRecord(text, VOCABULARIES[layout.vocabulary], options);
    case "unread":
      return () => NO_ENTRY;
    default:
      return (text) => readTitle(text, options);
  }
}
