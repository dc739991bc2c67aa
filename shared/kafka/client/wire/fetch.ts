import { type Broker, createErrorFromCode, Decoder, fetchRequest } from "../kafkajs.js";
import type { AbortedTransaction } from "./read-batches.js";

export interface FetchQuery {
  topic: string;
  partition: number;
  offset: number;
  maxBytes: number;
  /** How long the broker may hold the request while there is nothing to read. */
  waitMs: number;
}

export interface FetchAnswer {
  /** The first offset of the earliest open transaction, or else the end of the log. */
  stableEnd: number;
  aborted: AbortedTransaction[];
  batches: Buffer;
}

/** A client over its quota gets no partition at all, only the time to wait. */
export interface Throttled {
  throttleMs: number;
}

/** Fetch version 11 for one partition, read committed, with the record batches left as bytes. */
export function fetchPartition(
  broker: Broker,
  query: FetchQuery,
): Promise<FetchAnswer | Throttled> {
  const { topic, partition, offset, maxBytes, waitMs } = query;
  const request = fetchRequest({
    replicaId: -1,
    maxWaitTime: waitMs,
    minBytes: 1,
    maxBytes,
    topics: [{ topic, partitions: [{ partition, fetchOffset: String(offset), maxBytes }] }],
  });
  return broker.connectionPool.send({ request, response: { decode, parse: async (it) => it } });
}

async function decode(payload: Buffer): Promise<FetchAnswer | Throttled> {
  const decoder = new Decoder(payload);
  const throttleMs = decoder.readInt32();
  failOn(decoder.readInt16());
  decoder.forward(4); // session id
  if (decoder.readInt32() === 0) return { throttleMs };
  decoder.readString();
  decoder.forward(8); // partition count, partition
  failOn(decoder.readInt16());
  decoder.forward(8); // high watermark
  const stableEnd = Number(decoder.readInt64());
  decoder.forward(8); // log start
  const aborted = decoder.readArray(() => ({
    producerId: String(decoder.readInt64()),
    firstOffset: Number(decoder.readInt64()),
  }));
  decoder.forward(4); // preferred replica
  return { stableEnd, aborted, batches: decoder.readBytes() ?? Buffer.alloc(0) };
}

function failOn(errorCode: number): void {
  if (errorCode !== 0) throw createErrorFromCode(errorCode);
}
