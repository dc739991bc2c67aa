import { withLink } from "../client/link.js";
import { stableOffset } from "../client/offsets.js";
import { pause } from "../client/outage.js";
import type { TopicPartition } from "../client/places.js";
import { type Batch, PartitionReader } from "../client/reader.js";
import { type Output, Writer } from "../client/writer.js";
import { BatchBudget } from "./batch-budget.js";
import { controlReader, NoteKind } from "./control.js";
import type { Session } from "./sessions.js";
import type { WatchedInput } from "./watched-input.js";

/** A trickle of records is gathered for this long, because a transaction costs the same at any size. */
export const GATHER_MS = 100;

export interface Processed {
  outputs: Output[];
  /** Runs once the transaction has committed: the place for metrics and for memory. */
  committed?(): void;
}

export type Processor = (batch: Batch) => Processed | Promise<Processed>;

/** Marks that a group has had offsets for a partition, so that their expiry can be noticed. */
const STARTS = new NoteKind<string>("started");

/**
 * Turns the session's partition of `topic` into outputs, exactly once:
 *
 * 1. The session has fenced the last owner, which settled its open transaction.
 * 2. Read the group's committed offset, and fetch from there.
 * 3. Process the batch.
 * 4. Commit the outputs and the next offset in one transaction, and go on fetching. The first
 *    transaction also checks that step 2 was told the truth.
 */
export async function processPartition(
  session: Session,
  topic: string,
  process: Processor,
  { signal = session.signal, fetchBytes }: { signal?: AbortSignal; fetchBytes?: number } = {},
): Promise<void> {
  const { context, partition, group } = session;
  const place = { topic, partition };
  const start = await stableOffset(session.link, group, place);
  const input = session.watch(place, start);
  const written = context.metrics.counter("records_out_total", "Records committed.", [
    "service",
    "topic",
  ]);
  let isFirst = true;

  async function commit(batch: Batch) {
    const { outputs, committed } = await process(batch);
    await session.writer.commit(outputs, {
      group,
      positions: [{ ...place, offset: batch.next, epoch: batch.epoch }],
      resumed: isFirst ? { ...place, offset: start?.offset } : undefined,
    });
    committed?.();
    input.done(batch);
    for (const [topic, count] of countByTopic(outputs)) {
      written.inc({ service: context.service, topic }, count);
    }
    if (batch.compacted > 0) input.lost("compacted", batch.compacted, describeCompaction(batch));
    if (isFirst && !start) await markStart(session, place, input);
    isFirst = false;
  }

  await withLink(context.kafka, signal, async (link) => {
    const reader = new PartitionReader(link, place, start, fetchBytes);
    const budget = new BatchBudget(session.link);
    session.waitingFor(undefined);
    while (!signal.aborted) {
      const batch = await reader.read();
      if (batch.next === batch.from && !batch.reset) continue;
      const began = Date.now();
      for (const part of budget.parts(batch)) {
        await commit(part);
        if (signal.aborted) return;
      }
      if (batch.lag === 0) await pause(GATHER_MS - (Date.now() - began), signal);
    }
  });
}

/** After a group's first commit in a partition. If it has had a first before, its offset was lost. */
async function markStart(session: Session, place: TopicPartition, input: WatchedInput) {
  const { link, group, context } = session;
  const name = `${group}/${place.topic}/${place.partition}`;
  if (STARTS.among(await controlReader(link).readAvailable()).includes(name)) {
    const message = `The group ${group} has lost its offset in ${place.topic} partition ${place.partition}, so reading starts at the oldest record and events may repeat; raise the brokers' offsets.retention.minutes.`;
    return input.lost("position-lost", 0, message);
  }
  const writer = await Writer.open(link);
  await writer.send([STARTS.output(context.kafka.prefix, name, name)]);
}

function countByTopic(outputs: readonly Output[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { topic } of outputs) counts.set(topic, (counts.get(topic) ?? 0) + 1);
  return counts;
}

function describeCompaction({ topic, partition, compacted }: Batch): string {
  return `Compaction removed ${compacted} offsets of ${topic} partition ${partition} before they were read, so superseded records got no event; raise min.compaction.lag.ms, or add processes.`;
}
