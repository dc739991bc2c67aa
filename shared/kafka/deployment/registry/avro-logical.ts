import { isUtf8 } from "node:buffer";
import { exactly } from "./avro-cursor.js";
import { uuidOf } from "./frame.js";

// Avro's values that JSON lacks, given as a producer of JSON would have written them.

const DAY_MS = 86_400_000;
const MILLISECONDS_IN: Record<string, number> = { millis: 1, micros: 1e-3, nanos: 1e-6 };
const LONGEST_DECIMAL_BYTES = 32;

export interface Annotations {
  logicalType?: unknown;
  scale?: unknown;
}

/** Dates and timestamps become ISO 8601 text, so that a count of days is never taken for a year. */
export function integerMeaning({ logicalType }: Annotations) {
  const unit = /^(?:local-)?timestamp-(millis|micros|nanos)$/.exec(String(logicalType))?.[1];
  const stepMs = logicalType === "date" ? DAY_MS : unit && MILLISECONDS_IN[unit];
  if (!stepMs) return undefined;
  return (count: number | string) => new Date(Number(count) * stepMs).toJSON();
}

export function bytesMeaning({ logicalType, scale }: Annotations): (bytes: Buffer) => unknown {
  if (logicalType === "uuid") return (bytes) => (bytes.length === 16 ? uuidOf : textOrHex)(bytes);
  if (logicalType === "decimal") return (bytes) => decimalOf(bytes, Number(scale ?? 0));
  return textOrHex;
}

export function textOrHex(bytes: Buffer): string {
  return bytes.toString(bytes[0] !== 0 && isUtf8(bytes) ? "utf8" : "hex");
}

/** Kafka Connect writes a database's NUMBER columns so, ids among them. */
function decimalOf(bytes: Buffer, scale: number): number | string | null {
  if (bytes.length === 0 || bytes.length > LONGEST_DECIMAL_BYTES) return null;
  const unscaled = BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString("hex")}`));
  return scale === 0 ? exactly(unscaled) : Number(`${unscaled}e${-scale}`);
}
