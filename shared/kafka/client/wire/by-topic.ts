import type { Decoder, Encoder } from "../kafkajs.js";
import type { TopicPartition } from "../places.js";

/**
 * Most requests and answers list partitions under their topics:
 *
 *     | topics: i32 | name | partitions: i32 | partition: i32 | fields… | … | … |
 */
export function writeByTopic<Item extends TopicPartition>(
  encoder: Encoder,
  items: readonly Item[],
  writeFields: (encoder: Encoder, item: Item) => unknown = () => undefined,
): Encoder {
  const topics = new Set(items.map(({ topic }) => topic));
  encoder.writeInt32(topics.size);
  for (const name of topics) {
    const share = items.filter(({ topic }) => topic === name);
    encoder.writeString(name).writeInt32(share.length);
    for (const item of share) writeFields(encoder.writeInt32(item.partition), item);
  }
  return encoder;
}

export function readByTopic<Fields>(
  decoder: Decoder,
  readFields: () => Fields,
): (TopicPartition & Fields)[] {
  const readTopic = () => {
    const topic = decoder.readString()!;
    return decoder.readArray(() => ({ topic, partition: decoder.readInt32(), ...readFields() }));
  };
  return decoder.readArray(readTopic).flat();
}
