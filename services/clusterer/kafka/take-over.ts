import { withLink } from "../../../shared/kafka/client/link.js";
import { type Batch, PartitionReader } from "../../../shared/kafka/client/reader.js";
import { confirmedEnd } from "../../../shared/kafka/client/writer.js";
import { discardStore } from "../../../shared/kafka/deployment/cache-folder.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import { takeIn } from "../stream/arrivals.js";
import { ClusterState } from "../stream/cluster-state.js";
import type { TopicSummary } from "../stream/report.js";
import { adoptDescriptions, adoptEvents } from "../stream/restore.js";
import type { LaneEvent } from "../stream/types.js";
import {
  CHECKPOINTS,
  type Checkpoint,
  endsOf,
  lanePartitions,
  notesPlace,
  notesReader,
  offsetName,
  REPORTS,
} from "./notes.js";
import { offsetsOf, titlesOf, WATERMARK, watermarkOf } from "./positions.js";

/** Reads a record of a public topic, be it JSON or Avro. */
export type DecodeEvent = (value: Buffer, topic: string) => Promise<{ type: string } | undefined>;

/**
 * Opens the folder and brings it up to the last checkpoint, however far behind it is:
 *
 * 1. Read the titles that it lacks from `features`, without placing them.
 * 2. Read from `clusters` where each was placed, so that no topic id changes.
 * 3. Take the rest from the checkpoint. Until then a crash just repeats these steps.
 */
export function takeOver(session: Session, folder: string, decode: DecodeEvent) {
  const { context, signal, log } = session;
  return withLink(context.kafka, signal, async (link): Promise<ClusterState> => {
    const end = await confirmedEnd(link, notesPlace(context.kafka.prefix));
    const notes = await notesReader(link).readUpTo(end);
    const checkpoint = CHECKPOINTS.latest(notes, context.source);
    const state = await openOrReplace(session, folder, checkpoint);
    try {
      state.positions[WATERMARK] ??= { source: context.source, events: {} };
      if (checkpoint && checkpoint.progress.commit > state.progress.commit) {
        session.waitingFor("its restore");
        await restoreTitles(session, link, state, checkpoint);
        await restorePlaces(link, state, decode);
        await restoreRest(state, checkpoint, REPORTS.latest(notes, context.source)?.report.topics);
        log.info({ papers: state.totals.papers }, "Restored the topics from Kafka.");
      }
      return state;
    } catch (error) {
      await state.store.close();
      throw error;
    }
  });
}

async function openOrReplace(session: Session, folder: string, checkpoint?: Checkpoint) {
  const state = await ClusterState.open(folder);
  const watermark = watermarkOf(state);
  const isBehind = checkpoint && state.progress.commit <= checkpoint.progress.commit;
  if (!watermark || (watermark.source === session.context.source && isBehind)) return state;
  await state.store.close();
  await discardStore(session, folder, "it was built from topics that have since been recreated");
  return ClusterState.open(folder);
}

async function restoreTitles(
  session: Session,
  link: DeploymentLink,
  state: ClusterState,
  to: Checkpoint,
) {
  for (const place of await lanePartitions(link, "features")) {
    const name = offsetName(place);
    const from = offsetsOf(state)[name];
    const end = to.offsets[name] ?? 0;
    for await (const batch of batchesUpTo(new PartitionReader(link, place, from), from, end)) {
      await takeIn(state, titlesOf(batch, session.log, end), place.lane, false);
      state.positions[name] = Math.min(batch.next, end);
      await state.commit();
    }
  }
}

async function restorePlaces(link: DeploymentLink, state: ClusterState, decode: DecodeEvent) {
  const watermark = watermarkOf(state)!;
  const ends = await endsOf(link, "clusters");
  for (const place of await lanePartitions(link, "clusters")) {
    const from = watermark.events[offsetName(place)];
    const reader = new PartitionReader(link, place, from);
    for await (const batch of batchesUpTo(reader, from, ends[offsetName(place)]!)) {
      const events: LaneEvent[] = [];
      for (const { value } of batch.records) {
        const event = value && (await decode(value, place.topic));
        if (isClusterEvent(event)) events.push({ lane: place.lane, event });
      }
      await adoptEvents(state, events);
      await state.commit();
    }
  }
  watermark.events = ends;
}

async function restoreRest(
  state: ClusterState,
  checkpoint: Checkpoint,
  topics: TopicSummary[] = [],
) {
  await adoptDescriptions(state, topics);
  Object.assign(state.progress, checkpoint.progress);
  await state.commit();
}

async function* batchesUpTo(
  reader: PartitionReader,
  from: number | undefined,
  end: number,
): AsyncGenerator<Batch> {
  for (let position = from ?? 0; position < end; ) {
    const batch = await reader.read();
    yield batch;
    position = batch.next;
  }
}

function isClusterEvent(event: { type: string } | null | undefined): event is LaneEvent["event"] {
  return event?.type === "cluster" || event?.type === "retraction";
}
