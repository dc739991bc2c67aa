import { type Broker, Encoder } from "../kafkajs.js";
import type { TopicPartition } from "../places.js";
import { readByTopic, writeByTopic } from "./by-topic.js";
import { exchange, failOn } from "./exchange.js";
import type { AbortedTransaction } from "./read-batches.js";

const FETCH = { apiKey: 1, apiVersion: 11, apiName: "Fetch" };
const EPOCH_END = { apiKey: 23, apiVersion: 3, apiName: "OffsetForLeaderEpoch" };
const CONSUMER = -1;
const READ_COMMITTED = 1;

/** A broker that knows another epoch refuses the request, so only the leader ever answers it. */
interface ToLeader extends TopicPartition {
  leaderEpoch: number;
}

export interface FetchQuery extends ToLeader {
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

/**
 * One partition's committed records, with the batches left as bytes. A client over its quota gets
 * undefined, and its next fetch is held back.
 */
export function fetchPartition(
  broker: Broker,
  query: FetchQuery,
): Promise<FetchAnswer | undefined> {
  const { leaderEpoch, offset, maxBytes, waitMs } = query;
  const body = new Encoder()
    .writeInt32(CONSUMER)
    .writeInt32(waitMs)
    .writeInt32(1) // least bytes
    .writeInt32(maxBytes)
    .writeInt8(READ_COMMITTED)
    .writeInt32(0) // no fetch session
    .writeInt32(-1);
  writeByTopic(body, [query], (fields) =>
    fields.writeInt32(leaderEpoch).writeInt64(offset).writeInt64(-1).writeInt32(maxBytes),
  );
  body.writeInt32(0).writeString(""); // no topics to forget, and no rack

  return exchange(broker, FETCH, body, (decoder, throttle) => {
    throttle.throttleMs = decoder.readInt32();
    failOn(decoder.readInt16());
    decoder.forward(4); // session id
    return readByTopic(decoder, () => {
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
    })[0];
  });
}

/** Where the leader's log leaves `epoch`, or the last epoch before it that it has. -1 if it cannot say. */
export function fetchEpochEnd(
  broker: Broker,
  query: ToLeader & { epoch: number },
): Promise<{ epoch: number; offset: number }> {
  const body = writeByTopic(new Encoder().writeInt32(CONSUMER), [query], (fields) =>
    fields.writeInt32(query.leaderEpoch).writeInt32(query.epoch),
  );
  return exchange(broker, EPOCH_END, body, (decoder) => {
    decoder.forward(8); // throttle time, topic count
    decoder.readString();
    decoder.forward(4); // partition count
    failOn(decoder.readInt16());
    decoder.forward(4); // partition
    return { epoch: decoder.readInt32(), offset: Number(decoder.readInt64()) };
  });
}
