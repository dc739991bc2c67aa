import { messageOf } from "../../../shared/errors.js";
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  countByte,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from "../input/framing/framer.js";
import { JsonFramer, stringEnd } from "../input/framing/json.js";
import { MAX_JSON_DEPTH } from "../input/limits.js";
import type { ReadOptions } from "../input/options.js";
import { jsonParser, ROOT } from "../json/parser.js";
import type { Outcome } from "../outcome.js";
import { pageRecords } from "./page.js";
import type { PlainReader } from "./plain.js";
import { readRecord } from "./shapes.js";

type Visit = (outcome: Outcome, rawText: () => string) => void;

const NOT_FINITE = /NaN|Infinity/;
const ESCAPE_QUOTE_OR_TOKEN = /\\.|"|NaN|-?Infinity|-?\d[\d.eE+-]*/g;

/** Rewrites the numbers and NaNs that stand outside strings. */
function rewriteNumbers(text: string, rewrite: (token: string) => string): string {
  let inString = false;
  return text.replace(ESCAPE_QUOTE_OR_TOKEN, (token) => {
    if (token === '"') inString = !inString;
    return inString || token === '"' || token.startsWith("\\") ? token : rewrite(token);
  });
}

/** Refuses JSON nested past the limit. Short text cannot be, and is not even looked at. */
export function refuseDeepJson(bytes: Buffer, start: number, end: number): Outcome | undefined {
  if (end - start <= 2 * MAX_JSON_DEPTH) return undefined;
  const openers =
    countByte(bytes, OPEN_BRACE, start, end) + countByte(bytes, OPEN_BRACKET, start, end);
  if (openers <= MAX_JSON_DEPTH) return undefined;
  let depth = 0;
  for (let at = start; at < end && depth <= MAX_JSON_DEPTH; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) at = stringEnd(bytes, at);
    else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
    else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) depth--;
  }
  if (depth <= MAX_JSON_DEPTH) return undefined;
  return {
    type: "reject",
    reason: `the JSON is nested deeper than the limit of ${MAX_JSON_DEPTH} levels`,
  };
}

/** The parsed value, or the SyntaxError. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // Python writes a missing number as NaN, and an endless one as Infinity.
    let mended = NOT_FINITE.test(text) ? rewriteNumbers(text, nanToNull) : text;
    if (MONGO_CALL.test(mended)) mended = withoutMongoCalls(mended);
    return mended === text ? error : parseJson(mended);
  }
}

const MONGO_CALL = /(?:Number(?:Int|Long|Decimal)|ObjectId|ISODate)\(\s*("[^"\\]*"|-?[\d.]+)\s*\)/;
const ESCAPE_CALL_OR_QUOTE = new RegExp(`\\\\.|${MONGO_CALL.source}|"`, "g");

/** MongoDB's shell, which wrote AMiner's DBLP 13, gives values as `NumberInt(2011)`. */
function withoutMongoCalls(text: string): string {
  let inString = false;
  return text.replace(ESCAPE_CALL_OR_QUOTE, (token, value: string | undefined) => {
    if (token === '"') inString = !inString;
    return inString ? token : (value ?? token);
  });
}

const nanToNull = (token: string) => (NOT_FINITE.test(token) ? "null" : token);
const quoteInexact = (token: string) =>
  NOT_FINITE.test(token) || Number.isSafeInteger(Number(token)) ? token : `"${token}"`;

/** As `parseJson`, but a number that a double cannot hold whole stays text. */
export function parseExactJson(text: string): unknown {
  return parseJson(rewriteNumbers(text, quoteInexact));
}

/** Reads the value that `parseJson` made of the text. */
export function readParsed(
  value: unknown,
  text: string,
  options: ReadOptions,
  fallbackId?: string,
): Outcome {
  if (value instanceof Error) {
    // The parser quotes the input, which may hold anything; the reject carries the record itself.
    const detail = messageOf(value)
      .replace(/, (?:\.\.\.)?".*/s, "")
      .replace(/ in JSON| \(line .*/g, "")
      .replace(/\p{Cc}/gu, "?");
    return { type: "reject", reason: `not valid JSON (${detail}); the record may be cut short` };
  }
  const outcome = readRecord(value, options, fallbackId);
  if (outcome.type !== "reject" || outcome.field !== "id") return outcome;
  // The id may be a number with more digits than a double holds: read it again as written.
  return readRecord(parseExactJson(text), options, fallbackId);
}

/** The quick way to read one ordinary record from valid UTF-8. Undefined leaves it to its text. */
export function readJsonBytes(
  bytes: Buffer,
  start: number,
  end: number,
  options: ReadOptions,
  plain?: PlainReader,
  fallbackId?: string,
): Outcome | undefined {
  const parser = jsonParser();
  if (!parser.parse(bytes, start, end)) return undefined;
  const direct = plain?.read();
  if (direct) return direct;
  const value = parser.objectAt(ROOT);
  if (pageRecords(value)) return undefined;
  const outcome = readRecord(value, options, fallbackId);
  return outcome.type === "reject" ? undefined : outcome;
}

/** Reads a line or value of JSON: nearly always one record, but perhaps a page or several. */
export function readJsonText(text: string, options: ReadOptions, visit: Visit): void {
  const value = parseJson(text);
  const broken = value instanceof Error;
  const parts = broken || pageRecords(value) ? splitValues(text) : undefined;
  if (parts && (!broken || (parts.length > 0 && parts.every(isWholeObject)))) {
    for (const part of parts) visit(readParsed(parseJson(part), part, options), () => part);
  } else {
    visit(readParsed(value, text, options), () => text);
  }
}

export const isWholeObject = (text: string) =>
  text.startsWith("{") && !(parseJson(text) instanceof Error);

function splitValues(text: string): string[] | undefined {
  const bytes = Buffer.from(text);
  const framer = new JsonFramer();
  const parts: string[] = [];
  framer.scan(bytes, true, (start, end) => parts.push(bytes.toString("utf8", start, end)));
  return framer.cutShort() ? undefined : parts;
}
