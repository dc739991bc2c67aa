import { isUtf8 } from "node:buffer";
import { decodeRecord } from "../input/encoding.js";
import { MAX_RECORD_BYTES, MEGABYTE } from "../input/limits.js";
import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";
import { parseJson, readJsonBytes, readParsed, refuseDeepJson } from "./json-text.js";
import type { PlainReader } from "./plain.js";

export { normaliseId } from "./ids.js";
export { readRecord } from "./shapes.js";

export function oversized(bytes: number): Outcome {
  const size = `${Math.ceil(bytes / MEGABYTE)} MB`;
  return {
    type: "reject",
    reason: `the record is ${size}, and the limit is ${MAX_RECORD_BYTES / MEGABYTE} MB`,
  };
}

/** Reads the bytes of one JSON record, keeping every digit of a large integer id. */
export function readJsonRecord(
  bytes: Uint8Array,
  options: ReadOptions,
  fallbackId?: string,
  plain?: PlainReader,
): Outcome {
  if (bytes.length > MAX_RECORD_BYTES) return oversized(bytes.length);
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const quick =
    isUtf8(buffer) && readJsonBytes(buffer, 0, buffer.length, options, plain, fallbackId);
  if (quick) return quick;
  const refusal = refuseDeepJson(buffer, 0, buffer.length);
  if (refusal) return refusal;
  const text = decodeRecord(buffer)?.trim();
  if (text === undefined) return { type: "reject", reason: "the record is not JSON in UTF-8" };
  return readParsed(parseJson(text), text, options, fallbackId);
}
