import type { ProducerIdentity } from "../kafkajs.js";
import { AT, FLAGS, MAGIC, type NewRecord, sizeOf } from "./batch-layout.js";
import { crc32c } from "./crc32c.js";

/** More than a record's lengths and deltas can take. */
const RECORD_OVERHEAD = 24;
const BATCH_BYTES = 512 * 1024;

/** Splits records into runs that each fit a batch. A larger record gets a batch to itself. */
export function splitIntoBatches<T extends NewRecord>(records: readonly T[]): T[][] {
  const batches: T[][] = [];
  let bytes = Number.POSITIVE_INFINITY;
  for (const record of records) {
    const size = sizeOf(record) + RECORD_OVERHEAD;
    if (bytes + size > BATCH_BYTES) {
      batches.push([]);
      bytes = 0;
    }
    batches.at(-1)!.push(record);
    bytes += size;
  }
  return batches;
}

/** See batch-layout.ts. */
export function encodeBatch(
  records: readonly NewRecord[],
  producer: ProducerIdentity,
  baseSequence: number,
): Buffer {
  const room = records.reduce((sum, record) => sum + sizeOf(record) + RECORD_OVERHEAD, 0);
  const bytes = Buffer.allocUnsafe(AT.records + room);
  let at: number = AT.records;
  for (const [index, { key, value }] of records.entries()) {
    const length = 3 + varintSize(index) + fieldSize(key) + fieldSize(value);
    at = writeVarint(bytes, at, length);
    bytes[at++] = 0; // attributes
    bytes[at++] = 0; // timestamp delta
    at = writeVarint(bytes, at, index);
    at = writeField(bytes, at, key);
    at = writeField(bytes, at, value);
    bytes[at++] = 0; // header count
  }

  const now = BigInt(Date.now());
  bytes.writeBigInt64BE(0n, AT.baseOffset);
  bytes.writeInt32BE(at - AT.leaderEpoch, AT.length);
  bytes.writeInt32BE(-1, AT.leaderEpoch);
  bytes[AT.magic] = MAGIC;
  bytes.writeInt16BE(producer.transactionalId === null ? 0 : FLAGS.transactional, AT.attributes);
  bytes.writeInt32BE(records.length - 1, AT.lastOffsetDelta);
  bytes.writeBigInt64BE(now, AT.firstTimestamp);
  bytes.writeBigInt64BE(now, AT.maxTimestamp);
  bytes.writeBigInt64BE(BigInt(producer.producerId), AT.producerId);
  bytes.writeInt16BE(producer.producerEpoch, AT.producerEpoch);
  bytes.writeInt32BE(baseSequence, AT.baseSequence);
  bytes.writeInt32BE(records.length, AT.count);
  bytes.writeUInt32BE(crc32c(bytes.subarray(AT.attributes, at)), AT.crc);
  return bytes.subarray(0, at);
}

function fieldSize(field: Uint8Array | null): number {
  return field === null ? 1 : varintSize(field.length) + field.length;
}

function writeField(bytes: Buffer, at: number, field: Uint8Array | null): number {
  if (field === null) return writeVarint(bytes, at, -1);
  const start = writeVarint(bytes, at, field.length);
  bytes.set(field, start);
  return start + field.length;
}

function varintSize(value: number): number {
  return Math.ceil((32 - Math.clz32((value << 1) | 1)) / 7);
}

function writeVarint(bytes: Buffer, start: number, value: number): number {
  let at = start;
  let rest = ((value << 1) ^ (value >> 31)) >>> 0;
  for (; rest > 0x7f; rest >>>= 7) bytes[at++] = (rest & 0x7f) | 0x80;
  bytes[at] = rest;
  return at + 1;
}
