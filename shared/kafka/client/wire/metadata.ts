import { type Broker, type Decoder, Encoder } from "../kafkajs.js";
import type { Address } from "../options.js";
import { exchange, readStructs, skipTaggedFields } from "./exchange.js";

const METADATA_KEY = 3;
const FIRST_WITH_IDS = 10;
const ID_BYTES = 16;

export interface PartitionMetadata {
  /** A node id, or -1 while there is no leader. */
  leader: number;
  /** Grows with each change of leader. */
  epoch: number;
  replicas: number;
  inSync: number;
}

export interface TopicMetadata {
  errorCode: number;
  /** Tells a topic from an earlier one of the same name. It is "" from a broker that keeps none. */
  id: string;
  partitions: PartitionMetadata[];
}

export interface Metadata {
  /** By node id. Brokers that the controller has given up on are left out. */
  brokers: Map<number, Address>;
  controller: number;
  topics: Map<string, TopicMetadata>;
}

/** Metadata version 10, or else 9. A partition's error stays its own, where kafkajs would throw. */
export function fetchMetadata(broker: Broker, topics: readonly string[]): Promise<Metadata> {
  const hasIds = (broker.versions[METADATA_KEY]?.maxVersion ?? 0) >= FIRST_WITH_IDS;
  const body = new Encoder()
    .writeUVarInt(0) // the header's tagged fields
    .writeUVarInt(topics.length + 1);
  for (const topic of topics) {
    if (hasIds) body.writeBuffer(Buffer.alloc(ID_BYTES));
    body.writeUVarIntString(topic).writeUVarInt(0);
  }
  // Three options left off, one of which would create topics, and the tagged fields.
  body.writeBuffer(Buffer.alloc(4));
  const api = { apiKey: METADATA_KEY, apiVersion: hasIds ? 10 : 9, apiName: "Metadata" };
  return exchange(broker, api, body, (decoder) => read(decoder, hasIds));
}

function read(decoder: Decoder, hasIds: boolean): Metadata {
  skipTaggedFields(decoder);
  decoder.forward(4); // throttle time
  const brokers = readStructs(decoder, (): [number, Address] => {
    const id = decoder.readInt32();
    const address = { host: decoder.readUVarIntString()!, port: decoder.readInt32() };
    decoder.readUVarIntString(); // rack
    return [id, address];
  });
  decoder.readUVarIntString(); // cluster
  const controller = decoder.readInt32();
  const topics = readStructs(decoder, (): [string, TopicMetadata] => {
    const errorCode = decoder.readInt16();
    const name = decoder.readUVarIntString()!;
    const id = hasIds ? decoder.readBytes(ID_BYTES)!.toString("base64url") : "";
    decoder.forward(1); // is internal
    const partitions = readPartitions(decoder);
    decoder.forward(4); // authorized operations
    return [name, { errorCode, id, partitions }];
  });
  return { brokers: new Map(brokers), controller, topics: new Map(topics) };
}

function readPartitions(decoder: Decoder): PartitionMetadata[] {
  const countNodes = () => {
    const count = decoder.readUVarInt() - 1;
    decoder.forward(4 * count);
    return count;
  };
  const partitions: PartitionMetadata[] = [];
  readStructs(decoder, () => {
    decoder.forward(2); // error, which shows as a missing leader
    partitions[decoder.readInt32()] = {
      leader: decoder.readInt32(),
      epoch: decoder.readInt32(),
      replicas: countNodes(),
      inSync: countNodes(),
    };
    countNodes(); // offline
  });
  return partitions;
}
