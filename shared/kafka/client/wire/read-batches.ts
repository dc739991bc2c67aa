import { AT, FLAGS, type KafkaRecord, MAGIC } from "./batch-layout.js";
import { crc32c } from "./crc32c.js";
import { decompress } from "./decompress.js";

export interface AbortedTransaction {
  producerId: string;
  firstOffset: number;
}

export interface Fetched {
  /** Committed records only: no markers and nothing aborted. */
  records: KafkaRecord[];
  /** Where to fetch next. It also moves past markers and aborted records. */
  next: number;
  /** The leader epoch of the last batch, if there was one. */
  epoch?: number;
  /** Offsets that were passed and are no longer in the log, because compaction removed them. */
  compacted: number;
}

const ABORT_MARKER = 0;

/** The committed records from offset `from` on in a fetch's bytes. See batch-layout.ts. */
export async function readBatches(
  bytes: Buffer,
  from: number,
  abortedTransactions: readonly AbortedTransaction[],
): Promise<Fetched> {
  // The broker lists them in the order in which they ended.
  const upcoming = abortedTransactions.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<string>();
  const fetched: Fetched = { records: [], next: from, compacted: 0 };

  for (const batch of wholeBatches(bytes)) {
    const attributes = batch.readInt16BE(AT.attributes);
    const producerId = String(batch.readBigInt64BE(AT.producerId));
    const end = readNumber(batch, AT.baseOffset) + batch.readInt32BE(AT.lastOffsetDelta) + 1;
    while (upcoming.length > 0 && upcoming.at(-1)!.firstOffset < end) {
      aborting.add(upcoming.pop()!.producerId);
    }

    const all = await recordsOf(batch, attributes);
    const fresh = all.filter(({ offset }) => offset >= from);
    if (attributes & FLAGS.control) {
      if (all[0]?.key?.readInt16BE(2) === ABORT_MARKER) aborting.delete(producerId);
    } else if (!(attributes & FLAGS.transactional && aborting.has(producerId))) {
      for (const record of fresh) fetched.records.push(record);
    }
    if (end > fetched.next) {
      fetched.compacted += end - fetched.next - fresh.length;
      fetched.next = end;
      const epoch = batch.readInt32BE(AT.leaderEpoch);
      if (epoch >= 0) fetched.epoch = epoch;
    }
  }
  return fetched;
}

/** A fetch may end in the middle of a batch, which the next fetch then starts with. */
function* wholeBatches(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at + AT.crc <= bytes.length; ) {
    const end = at + AT.leaderEpoch + bytes.readInt32BE(at + AT.length);
    if (end > bytes.length) return;
    const batch = bytes.subarray(at, end);
    if (batch[AT.magic] !== MAGIC) {
      throw new Error(`its record format ${batch[AT.magic]} is not format ${MAGIC}`);
    }
    if (batch.readUInt32BE(AT.crc) !== crc32c(batch.subarray(AT.attributes))) {
      throw new Error(`the batch at offset ${readNumber(batch, AT.baseOffset)} fails its checksum`);
    }
    yield batch;
    at = end;
  }
}

async function recordsOf(batch: Buffer, attributes: number): Promise<KafkaRecord[]> {
  const count = batch.readInt32BE(AT.count);
  if (count === 0) return [];
  const body = batch.subarray(AT.records);
  const codec = attributes & FLAGS.codec;
  const cursor = new Cursor(codec === 0 ? body : await decompress(codec, body));
  const baseOffset = readNumber(batch, AT.baseOffset);
  const firstTimestamp = readNumber(batch, AT.firstTimestamp);
  const appendTime = attributes & FLAGS.appendTime ? readNumber(batch, AT.maxTimestamp) : undefined;

  const records: KafkaRecord[] = [];
  for (let i = 0; i < count; i++) {
    const length = cursor.varint();
    const end = cursor.at + length;
    cursor.at++; // attributes
    const createTime = firstTimestamp + cursor.varint();
    const offset = baseOffset + cursor.varint();
    const key = cursor.field();
    const value = cursor.field();
    const record: KafkaRecord = { offset, timestamp: appendTime ?? createTime, key, value };
    for (let headers = cursor.varint(); headers > 0; headers--) {
      record.headers ??= new Map();
      record.headers.set(String(cursor.field()), cursor.field());
    }
    records.push(record);
    cursor.at = end;
  }
  return records;
}

function readNumber(bytes: Buffer, at: number): number {
  return Number(bytes.readBigInt64BE(at));
}

class Cursor {
  readonly #bytes: Buffer;
  at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  /** In arithmetic, not bit operations, because a timestamp delta can pass 32 bits. */
  varint(): number {
    let zigzag = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.#bytes[this.at++];
      if (byte === undefined) throw new Error("a record is cut short");
      zigzag += (byte & 0x7f) * scale;
      if (byte < 0x80) return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
    }
  }

  field(): Buffer | null {
    const length = this.varint();
    if (length < 0) return null;
    this.at += length;
    return this.#bytes.subarray(this.at - length, this.at);
  }
}
