import { isUtf8 } from "node:buffer";
import type { TopicPartition } from "../../../shared/kafka/client/places.js";
import type { KafkaRecord } from "../../../shared/kafka/client/wire/batch-layout.js";

/** Small enough to fit a record even if JSON escapes every byte. */
const KEPT_BYTES = 128 * 1024;
const KEPT_CHARACTERS = 1000;

/** A record of `rejects`. It is always JSON. */
export interface RejectEvent extends TopicPartition {
  type: "reject";
  offset: number;
  reason: string;
  /** The field at fault, where there is one. */
  field?: string;
  key: string | null;
  /** The record's value, or its start. */
  record: string | null;
  /** Text stays text. Anything else is in base64. */
  encoding: "utf8" | "base64";
  /** The size of the whole value. */
  bytes: number;
  truncated: boolean;
}

export function rejectEvent(
  { topic, partition }: TopicPartition,
  { offset, key, value }: KafkaRecord,
  { reason, field }: { reason: string; field?: string },
): RejectEvent {
  const encoding = value === null || (value[0] !== 0 && isUtf8(value)) ? "utf8" : "base64";
  const bytes = value?.length ?? 0;
  return {
    type: "reject",
    topic,
    partition,
    offset,
    reason: reason.slice(0, KEPT_CHARACTERS),
    field,
    key: key?.toString("utf8", 0, KEPT_CHARACTERS) ?? null,
    record: value?.toString(encoding, 0, KEPT_BYTES) ?? null,
    encoding,
    bytes,
    truncated: bytes > KEPT_BYTES,
  };
}
