import { withLink } from "../../shared/kafka/client/link.js";
import { Membership } from "../../shared/kafka/client/membership.js";
import { offsetOf } from "../../shared/kafka/client/offsets.js";
import { outlast, pause } from "../../shared/kafka/client/outage.js";
import { runOwnedPartitions } from "../../shared/kafka/client/owned-partitions.js";
import type { Cursor, TopicPartition } from "../../shared/kafka/client/places.js";
import { type Batch, describeReset, PartitionReader } from "../../shared/kafka/client/reader.js";
import { onEachPartition } from "./each-partition.js";
import { OffsetCommitter } from "./offset-committer.js";
import { briefly, type Client } from "./patience.js";
import { DEFAULT_SESSION_TIMEOUT_SECONDS } from "./service-names.js";

const TOPIC_POLL_MS = 250;

export interface Start {
  /** Members of a group share the partitions, and go on where the group stopped. */
  group?: string;
  /** Where to start without a committed position. Default: true for a group, else false. */
  fromBeginning?: boolean;
}

export interface Delivery {
  batch: Batch;
  /** Aborts when the partition has moved or the subscription ends: hand out no more of it. */
  signal: AbortSignal;
  /** Says that all before `offset` is handled, so that a group may commit it. */
  handled(offset: number): void;
}

export interface Subscription extends Client, Start {
  topic: string;
  signal: AbortSignal;
  /** Resolves once the consumer is through with the batch, or its signal has aborted. */
  deliver(delivery: Delivery): Promise<void>;
}

/** Reads a public topic until `signal` aborts, through outages. It waits for the topic to exist. */
export async function subscribe(subscription: Subscription): Promise<void> {
  const { kafka, log, signal, topic, group } = subscription;
  const countPartitions = () => briefly(subscription, (link) => link.partitionCount(topic));
  const count = (await countPartitions()) ?? 0;
  if (count === 0) {
    log.warn({}, `Waiting for the topic ${topic} to be created.`);
    while (!(await countPartitions())) await pause(TOPIC_POLL_MS, signal);
  }
  // All that is in a partition made since the start is new.
  const startOf = (partition: number, signal: AbortSignal) => {
    const asked = subscription.fromBeginning ?? group !== undefined;
    return { ...subscription, signal, fromBeginning: asked || partition >= count };
  };

  if (group === undefined) {
    return onEachPartition(subscription, { topic, count }, (partition, signal) =>
      read(startOf(partition, signal), { topic, partition }),
    );
  }
  const sessionTimeoutMs = DEFAULT_SESSION_TIMEOUT_SECONDS * 1000;
  const membership = new Membership({ kafka, log, group, topics: [topic], sessionTimeoutMs });
  await runOwnedPartitions(membership, signal, async (partition, signal) => {
    const committer = new OffsetCommitter(kafka, membership, { topic, partition });
    await read(startOf(partition, signal), { topic, partition }, committer).finally(() =>
      committer.close(),
    );
  });
}

async function read(
  subscription: Subscription,
  place: TopicPartition,
  committer?: OffsetCommitter,
) {
  const { kafka, log, signal, fromBeginning, deliver } = subscription;
  let cursor: Cursor | undefined;
  await outlast({ log, signal }, () =>
    withLink(kafka, signal, async (link) => {
      cursor ??= await committer?.committed(link);
      if (cursor === undefined) {
        cursor = { offset: await offsetOf(link, place, fromBeginning ? "start" : "stableEnd") };
        committer?.moveTo(cursor);
      }
      const reader = new PartitionReader(link, place, cursor);
      while (!signal.aborted) {
        const batch = await reader.read();
        const handled = (offset: number) => committer?.moveTo({ offset, epoch: batch.epoch });
        if (batch.reset) log.warn({}, describeReset(place, batch.reset));
        if (batch.reset || batch.next !== batch.from) await deliver({ batch, signal, handled });
        cursor = reader.cursor;
      }
    }),
  );
}
