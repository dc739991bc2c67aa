import { type Broker, Encoder } from "../kafkajs.js";
import type { TopicPartition } from "../places.js";
import { readByTopic, writeByTopic } from "./by-topic.js";
import { exchange } from "./exchange.js";

const PRODUCE = { apiKey: 0, apiVersion: 7, apiName: "Produce" };
const ALL_REPLICAS = -1;
const REPLICATION_TIMEOUT_MS = 20_000;

/** Sends at most one batch a partition, and gives each one's own outcome. */
export function produceBatches(
  broker: Broker,
  transactionalId: string | null,
  batches: readonly (TopicPartition & { bytes: Buffer })[],
): Promise<(TopicPartition & { errorCode: number; baseOffset: number })[]> {
  const body = new Encoder()
    .writeString(transactionalId)
    .writeInt16(ALL_REPLICAS)
    .writeInt32(REPLICATION_TIMEOUT_MS);
  writeByTopic(body, batches, (fields, { bytes }) => fields.writeBytes(bytes));

  return exchange(broker, PRODUCE, body, (decoder, throttle) => {
    const outcomes = readByTopic(decoder, () => {
      const outcome = { errorCode: decoder.readInt16(), baseOffset: Number(decoder.readInt64()) };
      decoder.forward(16); // append time, log start
      return outcome;
    });
    throttle.throttleMs = decoder.readInt32();
    return outcomes;
  });
}
