import { type Broker, Encoder, produceResponse } from "../kafkajs.js";

export interface EncodedBatch {
  topic: string;
  partition: number;
  bytes: Buffer;
  records: number;
}

const ALL_REPLICAS = -1;
const REPLICATION_TIMEOUT_MS = 20_000;

/** Produce version 7, with at most one batch a partition. Gives the offset after each. */
export async function produceBatches(
  broker: Broker,
  transactionalId: string | null,
  batches: readonly EncodedBatch[],
): Promise<number[]> {
  const encodeTopic = (name: string) => {
    const partitions = batches
      .filter(({ topic }) => topic === name)
      .map(({ partition, bytes }) => new Encoder().writeInt32(partition).writeBytes(bytes));
    return new Encoder().writeString(name).writeArray(partitions);
  };
  const encode = async () =>
    new Encoder()
      .writeString(transactionalId)
      .writeInt16(ALL_REPLICAS)
      .writeInt32(REPLICATION_TIMEOUT_MS)
      .writeArray([...new Set(batches.map(({ topic }) => topic))].map(encodeTopic));

  const { topics } = await broker.connectionPool.send({
    request: { apiKey: 0, apiVersion: 7, apiName: "Produce", encode },
    response: produceResponse,
  });
  return batches.map(({ topic, partition, records }) => {
    const answers = topics.find(({ topicName }) => topicName === topic)?.partitions;
    return Number(answers?.find((answer) => answer.partition === partition)?.baseOffset) + records;
  });
}
