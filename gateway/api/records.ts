import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import type { z } from "zod";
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
import type { Call } from "./route.js";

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
  const text = await textOf(body, 'send a paper, such as {"title": "…"}');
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

/** Reads a JSON body that is no list of records. */
export async function readRequest<Shape extends z.ZodType>(
  { body, request }: Call<unknown>,
  shape: Shape,
): Promise<z.output<Shape>> {
  if (!JSON_TYPE.test(request.headers["content-type"] ?? "")) throw wrongMediaType();
  const value = parseJson(await textOf(body, "send JSON"));
  if (value instanceof Error) throw badBody(`The body is not JSON: ${value.message}.`);
  const checked = shape.safeParse(value);
  if (checked.success) return checked.data;
  const { path, message } = checked.error.issues[0]!;
  const field = path.join(".") || "body";
  const fault = `${path.length > 0 ? `The field "${field}"` : "The body"} is wrong (${message})`;
  throw new HttpError("input", `${fault}; see /openapi.json.`, { field });
}

/** Labels as a paper's would be read, so that those which look the same are the same. */
export function readLabels(labels: readonly string[], options: ReadOptions = {}): string[] {
  const outcome = readRecord({ id: "labels", title: "labels", labels }, options);
  const read = outcome.type === "paper" ? (outcome.paper.labels ?? []) : [];
  if (read.length > 0 || labels.length === 0) return read;
  const fault = outcome.type === "reject" ? outcome.reason : "none is a label of this taxonomy";
  const message = `The labels cannot be used: ${forClient(fault)}.`;
  throw new HttpError("input", message, { field: "labels" });
}

async function textOf(body: Buffer, remedy: string): Promise<string> {
  // UTF-16 and UTF-32 give themselves away by the zeros beside the first bracket.
  const isWide = body.subarray(0, 4).includes(0);
  const bytes = isWide ? await buffer(toUtf8(Readable.from(body))) : body;
  const tooDeep = refuseDeepJson(bytes, 0, bytes.length);
  if (tooDeep) accept(tooDeep);
  const text = decodeRecord(bytes)?.trim();
  if (text === undefined) throw badBody("The body's encoding is unknown; send JSON in UTF-8.");
  if (text === "") throw badBody(`The body is empty; ${remedy}.`);
  return text;
}

function readAll<Item>(items: Item[], read: (item: Item) => Outcome): Promise<Outcome[]> {
  if (items.length > MAX_RECORDS) throw tooManyRecords();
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

function tooManyRecords(): HttpError {
  const limit = MAX_RECORDS.toLocaleString("en");
  return new HttpError(
    "limit",
    `There are more records than the limit of ${limit}; send them in parts.`,
    {
      field: "body",
    },
  );
}

function badBody(message: string): HttpError {
  return new HttpError("input", message, { field: "body" });
}
