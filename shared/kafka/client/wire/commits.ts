/** Offsets with their leader epochs, and transactions' partitions, beyond what kafkajs has. */
import {
  type Broker,
  type Decoder,
  Encoder,
  type Generation,
  type ProducerIdentity,
} from "../kafkajs.js";
import type { Cursor, Position, TopicPartition } from "../places.js";
import { readByTopic, writeByTopic } from "./by-topic.js";
import { exchange, failOn, readStructs, skipTaggedFields } from "./exchange.js";

const OFFSET_FETCH = { apiKey: 9, apiVersion: 7, apiName: "OffsetFetch" };
const OFFSET_COMMIT = { apiKey: 8, apiVersion: 6, apiName: "OffsetCommit" };
const TXN_OFFSET_COMMIT = { apiKey: 28, apiVersion: 2, apiName: "TxnOffsetCommit" };
const ADD_PARTITIONS = { apiKey: 24, apiVersion: 1, apiName: "AddPartitionsToTxn" };
const ONE_ITEM = 2;
const NOT_ATTEMPTED = 55;

/**
 * Where a group stands, or undefined if it has committed nothing. With `stable`, the broker
 * refuses to answer while a transaction may still change that.
 */
export function fetchGroupOffset(
  broker: Broker,
  group: string,
  { topic, partition }: TopicPartition,
  { stable }: { stable: boolean },
): Promise<Cursor | undefined> {
  const body = new Encoder()
    .writeUVarInt(0) // the header's tagged fields
    .writeUVarIntString(group)
    .writeUVarInt(ONE_ITEM)
    .writeUVarIntString(topic)
    .writeUVarInt(ONE_ITEM)
    .writeInt32(partition)
    // Between the topic's tagged fields and the request's.
    .writeBuffer(Buffer.of(0, Number(stable), 0));

  return exchange(broker, OFFSET_FETCH, body, (decoder) => {
    const readPartition = () => {
      decoder.forward(4); // partition
      const [offset, epoch] = [Number(decoder.readBytes(8)!.readBigInt64BE()), decoder.readInt32()];
      decoder.readUVarIntString(); // metadata
      failOn(decoder.readInt16());
      return offset < 0 ? undefined : { offset, epoch: epoch < 0 ? undefined : epoch };
    };
    skipTaggedFields(decoder);
    decoder.forward(4); // throttle time
    const topics = readStructs(decoder, () => {
      decoder.readUVarIntString(); // name
      return readStructs(decoder, readPartition);
    });
    failOn(decoder.readInt16());
    return topics[0]?.[0];
  });
}

export function commitOffsets(broker: Broker, member: Generation, positions: readonly Position[]) {
  const body = new Encoder()
    .writeString(member.groupId)
    .writeInt32(member.generationId)
    .writeString(member.memberId);
  return exchange(broker, OFFSET_COMMIT, writeByTopic(body, positions, writeCursor), checkAll);
}

export function commitOffsetsInTransaction(
  broker: Broker,
  producer: ProducerIdentity,
  group: string,
  positions: readonly Position[],
) {
  const body = new Encoder()
    .writeString(producer.transactionalId)
    .writeString(group)
    .writeInt64(producer.producerId)
    .writeInt16(producer.producerEpoch);
  return exchange(broker, TXN_OFFSET_COMMIT, writeByTopic(body, positions, writeCursor), checkAll);
}

export function addPartitionsToTransaction(
  broker: Broker,
  producer: ProducerIdentity,
  places: readonly TopicPartition[],
) {
  const body = new Encoder()
    .writeString(producer.transactionalId)
    .writeInt64(producer.producerId)
    .writeInt16(producer.producerEpoch);
  return exchange(broker, ADD_PARTITIONS, writeByTopic(body, places), checkAll);
}

function writeCursor(fields: Encoder, { offset, epoch = -1 }: Cursor): void {
  fields.writeInt64(offset).writeInt32(epoch).writeString(null);
}

function checkAll(decoder: Decoder): void {
  decoder.forward(4); // throttle time
  const codes = readByTopic(decoder, () => ({ code: decoder.readInt16() })).map(({ code }) => code);
  // One refused partition has the others marked as not attempted, which would hide its reason.
  for (const code of codes) if (code !== NOT_ATTEMPTED) failOn(code);
  for (const code of codes) failOn(code);
}
