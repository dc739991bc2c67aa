import { type Broker, Encoder } from "../kafkajs.js";
import { exchange } from "./exchange.js";

const CREATE_TOPICS = { apiKey: 19, apiVersion: 3, apiName: "CreateTopics" };
const CREATE_TIMEOUT_MS = 20_000;

export interface NewTopic {
  topic: string;
  partitions: number;
  replicas: number;
  settings: Record<string, string | number>;
}

/** Gives each topic's own outcome, with the broker's words for it, which kafkajs drops. */
export function createTopics(
  broker: Broker,
  topics: readonly NewTopic[],
): Promise<{ topic: string; errorCode: number; reason: string | null }[]> {
  const body = new Encoder().writeInt32(topics.length);
  for (const { topic, partitions, replicas, settings } of topics) {
    const entries = Object.entries(settings);
    body.writeString(topic).writeInt32(partitions).writeInt16(replicas);
    body.writeInt32(0).writeInt32(entries.length); // the cluster places the replicas
    for (const [name, value] of entries) body.writeString(name).writeString(String(value));
  }
  body.writeInt32(CREATE_TIMEOUT_MS).writeInt8(0); // not only to validate

  return exchange(broker, CREATE_TOPICS, body, (decoder) => {
    decoder.forward(4); // throttle time
    return decoder.readArray(() => ({
      topic: decoder.readString()!,
      errorCode: decoder.readInt16(),
      reason: decoder.readString(),
    }));
  });
}
