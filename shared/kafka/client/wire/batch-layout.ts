/**
 * Kafka's record batch, format 2. Integers are big-endian, and varints are zigzag-encoded.
 *
 *    0 base offset i64     8 length of the rest i32   12 leader epoch i32    16 magic u8
 *   17 CRC-32C of the rest u32                        21 attributes i16
 *   23 last offset delta i32                          27 first timestamp i64 35 max timestamp i64
 *   43 producer id i64    51 producer epoch i16       53 base sequence i32   57 record count i32
 *   61 records, compressed as one
 *
 *   record: length, attributes u8, timestamp delta, offset delta, key length (-1: null), key,
 *           value length (-1: null), value, header count, headers
 *
 * papersort reads and writes batches itself: kafkajs drops the batch boundaries that tell aborted
 * records from committed ones, and spends longer encoding a record than a service spends on it.
 */
export const AT = {
  baseOffset: 0,
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  firstTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  producerEpoch: 51,
  baseSequence: 53,
  count: 57,
  records: 61,
} as const;

export const MAGIC = 2;
export const FLAGS = { codec: 0x07, appendTime: 0x08, transactional: 0x10, control: 0x20 } as const;

export interface KafkaRecord {
  offset: number;
  /** Milliseconds since 1970. */
  timestamp: number;
  key: Buffer | null;
  value: Buffer | null;
  /** Absent if there are none. Of several with one name, the last counts. */
  headers?: Map<string, Buffer | null>;
}

export interface NewRecord {
  key: Uint8Array | null;
  value: Uint8Array | null;
}

/** The most that a record's key and value may hold together, under the brokers' default limit. */
export const MAX_RECORD_BYTES = 1_040_000;

export function sizeOf({ key, value }: NewRecord): number {
  return (key?.length ?? 0) + (value?.length ?? 0);
}
