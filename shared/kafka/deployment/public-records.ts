import type { KafkaOptions } from "../client/options.js";
import { partitionOf } from "../client/partitioner.js";
import type { Output } from "../client/writer.js";
import type { Registry, SchemaName } from "./registry/registry.js";

/** The registry's client is slow to load, so it loads only when there is a registry. */
export async function openRegistry({ registry }: KafkaOptions): Promise<Registry | undefined> {
  if (!registry) return undefined;
  const { Registry } = await import("./registry/registry.js");
  return new Registry(registry);
}

export interface PublicTopic {
  topic: string;
  partitions: number;
  schema: SchemaName;
}

export type ToOutput = (value: { id: string }) => Output;

/** Makes a public topic's records, keyed by id: Avro with a registry, and JSON without. */
export async function publicOutput(
  registry: Registry | undefined,
  { topic, partitions, schema }: PublicTopic,
): Promise<ToOutput> {
  const encode = (await registry?.encoder(topic, schema)) ?? toJson;
  return (value) => {
    const key = Buffer.from(value.id);
    return { topic, partition: partitionOf(key, partitions), key, value: encode(value) };
  };
}

export function toJson(value: object): Buffer {
  return Buffer.from(JSON.stringify(value));
}
