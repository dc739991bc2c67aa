import { type Broker, createErrorFromCode, Decoder, Encoder } from "../kafkajs.js";
import { skipTaggedFields } from "./tagged-fields.js";

const METADATA = { apiKey: 3, apiVersion: 10, apiName: "Metadata" };
const ID_BYTES = 16;

/**
 * The id that tells a topic from an earlier one of the same name, or "" from a broker that keeps
 * none. It needs Metadata version 10, which is newer than kafkajs.
 */
export async function topicId(broker: Broker, topic: string): Promise<string> {
  if ((broker.versions[METADATA.apiKey]?.maxVersion ?? 0) < METADATA.apiVersion) return "";
  const encode = async () =>
    new Encoder()
      .writeUVarInt(0) // the header's tagged fields
      .writeUVarInt(2) // one topic
      .writeBuffer(Buffer.alloc(ID_BYTES))
      .writeUVarIntString(topic)
      // The topic's tagged fields, three options left off, and the request's tagged fields.
      .writeBuffer(Buffer.alloc(5));
  const { id } = await broker.connectionPool.send({
    request: { ...METADATA, encode },
    response: { decode, parse: async (it) => it },
  });
  return id;
}

async function decode(payload: Buffer): Promise<{ id: string }> {
  const decoder = new Decoder(payload);
  skipTaggedFields(decoder);
  decoder.forward(4); // throttle time
  for (let brokers = decoder.readUVarInt() - 1; brokers > 0; brokers--) {
    decoder.forward(4); // node
    decoder.readUVarIntString(); // host
    decoder.forward(4); // port
    decoder.readUVarIntString(); // rack
    skipTaggedFields(decoder);
  }
  decoder.readUVarIntString(); // cluster
  decoder.forward(4); // controller
  decoder.readUVarInt(); // topic count
  const errorCode = decoder.readInt16();
  if (errorCode !== 0) throw createErrorFromCode(errorCode);
  decoder.readUVarIntString(); // name
  return { id: decoder.readBytes(ID_BYTES)!.toString("base64url") };
}
