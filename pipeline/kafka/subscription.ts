import { type TopicPartition, withLink } from "../../shared/kafka/client/link.js";
import { Membership } from "../../shared/kafka/client/membership.js";
import { offsetOf, partitionsOf } from "../../shared/kafka/client/offsets.js";
import { outlast, pause } from "../../shared/kafka/client/outage.js";
import { runOwnedPartitions } from "../../shared/kafka/client/owned-partitions.js";
import { type Batch, PartitionReader } from "../../shared/kafka/client/reader.js";
import { together } from "../../shared/tasks.js";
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
  const findPartitions = () => briefly(subscription, (link) => partitionsOf(link, topic));
  let fromBeginning = subscription.fromBeginning ?? group !== undefined;
  let places = await findPartitions();
  if (places.length === 0) log.warn({}, `Waiting for the topic ${topic} to be created.`);
  for (; places.length === 0; places = await findPartitions()) {
    fromBeginning = true;
    await pause(TOPIC_POLL_MS, signal);
  }

  const start = { ...subscription, fromBeginning };
  if (group === undefined) {
    const tasks = places.map((place) => (signal: AbortSignal) => read({ ...start, signal }, place));
    return together(signal, tasks);
  }
  const sessionTimeoutMs = DEFAULT_SESSION_TIMEOUT_SECONDS * 1000;
  const membership = new Membership({ kafka, log, group, topics: [topic], sessionTimeoutMs });
  await runOwnedPartitions(membership, signal, async (partition, signal) => {
    const committer = new OffsetCommitter(kafka, membership, { topic, partition });
    await read({ ...start, signal }, { topic, partition }, committer).finally(() =>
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
  const handled = (offset: number) => committer?.moveTo(offset);
  let position: number | undefined;
  await outlast({ log, signal }, () =>
    withLink(kafka, signal, async (link) => {
      position ??= await committer?.committed(link);
      if (position === undefined) {
        position = await offsetOf(link, place, fromBeginning ? "start" : "stableEnd");
        handled(position);
      }
      const reader = new PartitionReader(link, place, position);
      while (!signal.aborted) {
        const batch = await reader.read();
        if (batch.reset) log.warn({}, `Records of ${place.topic} expired before they were read.`);
        if (batch.next !== position) await deliver({ batch, signal, handled });
        position = batch.next;
      }
    }),
  );
}
