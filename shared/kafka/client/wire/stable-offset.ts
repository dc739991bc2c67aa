import { type Broker, createErrorFromCode, Decoder, Encoder } from "../kafkajs.js";
import { skipTaggedFields } from "./tagged-fields.js";

const OFFSET_FETCH = { apiKey: 9, apiVersion: 7, apiName: "OffsetFetch" };
const ONE_ITEM = 2;
const REQUIRE_STABLE = 1;

/**
 * A group's offset, or -1, with `require_stable`: the broker refuses to answer while a transaction
 * may still change it. It needs OffsetFetch version 7, which is newer than kafkajs.
 */
export async function fetchStableOffset(
  broker: Broker,
  group: string,
  { topic, partition }: { topic: string; partition: number },
): Promise<number> {
  const encode = async () =>
    new Encoder()
      .writeUVarInt(0) // the header's tagged fields
      .writeUVarIntString(group)
      .writeUVarInt(ONE_ITEM)
      .writeUVarIntString(topic)
      .writeUVarInt(ONE_ITEM)
      .writeInt32(partition)
      // Between the topic's tagged fields and the request's.
      .writeBuffer(Buffer.of(0, REQUIRE_STABLE, 0));
  const { offset } = await broker.connectionPool.send({
    request: { ...OFFSET_FETCH, encode },
    response: { decode, parse: async (it) => it },
  });
  return offset;
}

async function decode(payload: Buffer): Promise<{ offset: number }> {
  const decoder = new Decoder(payload);
  const checkError = () => {
    const errorCode = decoder.readInt16();
    if (errorCode !== 0) throw createErrorFromCode(errorCode);
  };
  let offset = -1;
  skipTaggedFields(decoder);
  decoder.forward(4); // throttle time
  for (let topics = decoder.readUVarInt() - 1; topics > 0; topics--) {
    decoder.readUVarIntString(); // name
    for (let partitions = decoder.readUVarInt() - 1; partitions > 0; partitions--) {
      decoder.forward(4); // partition
      offset = Number(decoder.readBytes(8)!.readBigInt64BE());
      decoder.forward(4); // leader epoch
      decoder.readUVarIntString(); // metadata
      checkError();
      skipTaggedFields(decoder);
    }
    skipTaggedFields(decoder);
  }
  checkError();
  return { offset };
}
