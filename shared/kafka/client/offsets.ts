import type { Link } from "./link.js";
import type { Cursor, Position, TopicPartition } from "./places.js";
import { fetchGroupOffset } from "./wire/commits.js";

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
 * transactions under way, and for a new coordinator to catch up. One that has been replaced
 * unawares can still show the past, which a transaction's `resumed` catches.
 */
export function stableOffset(
  link: Link,
  group: string,
  place: TopicPartition,
): Promise<Cursor | undefined> {
  return link.askCoordinator("group", group, (broker) =>
    fetchGroupOffset(broker, group, place, { stable: true }),
  );
}

/** A recent offset of `group`, at once. It is good enough for lag, but not to resume from. */
export async function committedOffset(
  link: Link,
  group: string,
  place: TopicPartition,
): Promise<number | undefined> {
  const cursor = await link.askCoordinator("group", group, (broker) =>
    fetchGroupOffset(broker, group, place, { stable: false }),
  );
  return cursor?.offset;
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
  const { topic, partition, offset } = position;
  const topics = [{ topic, partitions: [{ partition, offset: String(offset) }] }];
  await link.askLeader(position, (broker) => broker.deleteRecords({ topics }));
}
