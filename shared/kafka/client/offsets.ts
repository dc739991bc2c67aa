import type { Link, TopicPartition } from "./link.js";
import { fetchStableOffset } from "./wire/stable-offset.js";

const BOUNDS = {
  /** The oldest offset that is still held. */
  start: { timestamp: -2, isolationLevel: 0 },
  /** Past the last record, counting those of open transactions. */
  end: { timestamp: -1, isolationLevel: 0 },
  /** As far as a reader of committed records can get now. */
  stableEnd: { timestamp: -1, isolationLevel: 1 },
};

export async function offsetOf(
  link: Link,
  place: TopicPartition,
  bound: keyof typeof BOUNDS,
): Promise<number> {
  const { timestamp, isolationLevel } = BOUNDS[bound];
  const topics = [{ topic: place.topic, partitions: [{ partition: place.partition, timestamp }] }];
  const { responses } = await link.askLeader(place, (broker) =>
    broker.listOffsets({ isolationLevel, topics }),
  );
  return Number(responses[0]?.partitions[0]?.offset);
}

/**
 * Where `group` must go on reading, or undefined if it has committed nothing. It waits for
 * transactions under way, and is never behind one that has ended, as `committedOffset` can be
 * just after a coordinator has moved.
 */
export async function stableOffset(
  link: Link,
  group: string,
  place: TopicPartition,
): Promise<number | undefined> {
  const offset = await link.askCoordinator("group", group, (broker) =>
    fetchStableOffset(broker, group, place),
  );
  return offset >= 0 ? offset : undefined;
}

/** A recent offset of `group`, at once. It is good enough for lag, but not to resume from. */
export async function committedOffset(
  link: Link,
  group: string,
  { topic, partition }: TopicPartition,
): Promise<number | undefined> {
  const { responses } = await link.askCoordinator("group", group, (broker) =>
    broker.offsetFetch({ groupId: group, topics: [{ topic, partitions: [{ partition }] }] }),
  );
  const offset = Number(responses[0]?.partitions[0]?.offset);
  return offset >= 0 ? offset : undefined;
}

export interface Position extends TopicPartition {
  /** The next offset to read. */
  offset: number;
}

export function asTopicOffsets(positions: readonly Position[]) {
  return positions.map(({ topic, partition, offset }) => ({
    topic,
    partitions: [{ partition, offset: String(offset) }],
  }));
}

/** Offsets between `position` and the end. Positions move past markers too, so this reaches 0. */
export async function lagOf(link: Link, place: TopicPartition, position = 0): Promise<number> {
  const start = await offsetOf(link, place, "start");
  return Math.max(0, (await offsetOf(link, place, "end")) - Math.max(start, position));
}

/** A group's lag over a whole topic. */
export async function groupLag(link: Link, group: string, topic: string): Promise<number> {
  let lag = 0;
  for (const place of await partitionsOf(link, topic)) {
    lag += await lagOf(link, place, await committedOffset(link, group, place));
  }
  return lag;
}

export async function partitionsOf(link: Link, topic: string): Promise<TopicPartition[]> {
  const length = (await link.partitionCount(topic)) ?? 0;
  return Array.from({ length }, (_, partition) => ({ topic, partition }));
}

export async function deleteBefore(link: Link, position: Position): Promise<void> {
  const topics = asTopicOffsets([position]);
  await link.askLeader(position, (broker) => broker.deleteRecords({ topics }));
}
