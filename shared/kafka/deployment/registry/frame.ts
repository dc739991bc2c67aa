import type { KafkaRecord } from "../../client/wire/batch-layout.js";

/*
 * How a key or value names its schema. Integers are big-endian.
 *
 *     in front of it:   | 0 | schema id i32 | payload |
 *     or in a header:   | 0 | schema id i32 |   or   | 1 | schema GUID, 16 bytes |
 *
 * No JSON text starts with a zero byte.
 */
const ID_BYTES = 5;
const GUID_BYTES = 17;

export type Part = "key" | "value";

export interface Frame {
  /** The schema's number, or its GUID. */
  schema: number | string;
  payload: Buffer;
}

export function prefixFor(schemaId: number): Buffer {
  const prefix = Buffer.alloc(ID_BYTES);
  prefix.writeInt32BE(schemaId, 1);
  return prefix;
}

export function prefixFrame(bytes: Buffer): Frame | undefined {
  if (bytes.length < ID_BYTES || bytes[0] !== 0) return undefined;
  return { schema: bytes.readInt32BE(1), payload: bytes.subarray(ID_BYTES) };
}

export function headerFrame(record: KafkaRecord, part: Part): Frame | undefined {
  const header = record.headers?.get(`__${part}_schema_id`);
  const payload = record[part];
  if (!header || !payload) return undefined;
  const isGuid = header[0] === 1 && header.length >= GUID_BYTES;
  const schema = isGuid ? uuidOf(header.subarray(1, GUID_BYTES)) : prefixFrame(header)?.schema;
  return schema === undefined ? undefined : { schema, payload };
}

export function uuidOf(bytes: Buffer): string {
  return bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export interface Fault {
  fault: string;
  /**
   * - `no-schema`: the registry has none that can be used
   * - `denied`: it may have one, in a subject that we may not read
   * - `mismatch`: the payload was not written with that schema
   */
  cause: "no-schema" | "denied" | "mismatch";
}

/** A frame's content, or why it has none. `text` is from a JSON Schema, or Avro's bare `bytes`. */
export type Unframed = { value: unknown } | { text: Buffer } | Fault;
