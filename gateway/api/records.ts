import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import type { Accepted } from "../../pipeline/reading/batch.js";
import {
  parseJson,
  readJsonText,
  readParsed,
  refuseDeepJson,
} from "../../services/ingest/formats/json-text.js";
import { pageRecords } from "../../services/ingest/formats/page.js";
import { readRecord } from "../../services/ingest/formats/record.js";
import { decodeRecord, toUtf8 } from "../../services/ingest/input/encoding.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import type { Outcome } from "../../services/ingest/outcome.js";
import { mapInSlices } from "../../shared/in-slices.js";
import { forClient, HttpError, wrongMediaType } from "../http/errors.js";
import { MAX_RECORDS } from "../limits.js";

export interface Records {
  records: Accepted[];
  /** False when the body was one bare record. */
  isList: boolean;
}

const JSON_TYPE = /^application\/(?:[\w.-]+\+)?json *(?:;|$)/i;
const JSON_LINES_TYPE = /^application\/(?:x-)?(?:ndjson|jsonl|jsonlines) *(?:;|$)/i;
const LINE_OF_JSON = /^\{[^\r\n]*\}[ \t]*[\r\n]/;

/** Reads a body of records in any known shape. One bad record refuses them all, naming its place. */
export async function readBody(
  body: Buffer,
  mediaType: string | undefined,
  options: ReadOptions,
): Promise<Records> {
  const isLines = JSON_LINES_TYPE.test(mediaType ?? "");
  if (!isLines && !JSON_TYPE.test(mediaType ?? "")) throw wrongMediaType();
  const text = await textOf(body);
  const value = parseJson(text);
  // The content decides, since a file of lines is as often sent as JSON as the other way round.
  if (value instanceof Error && (isLines || LINE_OF_JSON.test(text))) {
    const lines = text.split(/[\r\n]\s*/, MAX_RECORDS + 1);
    const read = (line: string) => readParsed(parseJson(line), line, options);
    return { records: (await readAll(lines, read)).map(accept), isList: true };
  }
  const list = pageRecords(value);
  if (!list) return { records: [accept(readParsed(value, text, options))], isList: isLines };
  const outcomes = await readAll(list, (record) => readRecord(record, options));
  return { records: withExactIds(outcomes, text, options).map(accept), isList: true };
}

async function textOf(body: Buffer): Promise<string> {
  // UTF-16 and UTF-32 give themselves away by the zeros beside the first bracket.
  const isWide = body.subarray(0, 4).includes(0);
  const bytes = isWide ? await buffer(toUtf8(Readable.from(body))) : body;
  const tooDeep = refuseDeepJson(bytes, 0, bytes.length);
  if (tooDeep) accept(tooDeep);
  const text = decodeRecord(bytes)?.trim();
  if (text === undefined) throw badBody("The body's encoding is unknown; send JSON in UTF-8.");
  if (text === "") throw badBody('The body is empty; send a paper, such as {"title": "…"}.');
  return text;
}

function readAll<Item>(items: Item[], read: (item: Item) => Outcome): Promise<Outcome[]> {
  if (items.length > MAX_RECORDS) throw tooManyRecords("send them in parts");
  return mapInSlices(items, read);
}

/** An id may be a number with more digits than a double holds, which only its text still has. */
function withExactIds(outcomes: Outcome[], text: string, options: ReadOptions): Outcome[] {
  const isDoubtful = outcomes.some((each) => each.type === "reject" && each.field === "id");
  if (!isDoubtful) return outcomes;
  const exact: Outcome[] = [];
  readJsonText(text, options, (outcome) => exact.push(outcome));
  return exact.length === outcomes.length ? exact : outcomes;
}

function accept(outcome: Outcome, index?: number): Accepted {
  if (outcome.type === "paper" || outcome.type === "retraction") return outcome;
  const field = (outcome.type === "reject" && outcome.field) || "body";
  const subject = index === undefined ? "The record" : `The record at index ${index}`;
  const reason = forClient(outcome.reason);
  throw new HttpError("input", `${subject} cannot be read: ${reason}.`, { field, index });
}

export function tooManyRecords(remedy: string): HttpError {
  const limit = MAX_RECORDS.toLocaleString("en");
  return new HttpError("limit", `There are more records than the limit of ${limit}; ${remedy}.`, {
    field: "body",
  });
}

function badBody(message: string): HttpError {
  return new HttpError("input", message, { field: "body" });
}
