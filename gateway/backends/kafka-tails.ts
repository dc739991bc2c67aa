import { decodeEvent, type StreamEvent } from "../../pipeline/kafka/decode-event.js";
import { onEachPartition } from "../../pipeline/kafka/each-partition.js";
import { briefly, type Client } from "../../pipeline/kafka/patience.js";
import type { Accepted } from "../../pipeline/reading/batch.js";
import { withTaxonomy } from "../../pipeline/reading/features.js";
import { messageReader } from "../../services/ingest/kafka/read-message.js";
import type { LabelEvent, RetractionEvent } from "../../shared/events.js";
import { withLink } from "../../shared/kafka/client/link.js";
import { offsetOf, partitionsOf } from "../../shared/kafka/client/offsets.js";
import { outlast } from "../../shared/kafka/client/outage.js";
import type { Cursor, Position } from "../../shared/kafka/client/places.js";
import { PartitionReader } from "../../shared/kafka/client/reader.js";
import type { KafkaRecord } from "../../shared/kafka/client/wire/batch-layout.js";
import type { Deployment } from "../../shared/kafka/deployment/deployment.js";
import { openRegistry } from "../../shared/kafka/deployment/public-records.js";
import type { Task } from "../../shared/tasks.js";
import type { Activity } from "../activity/activity.js";
import { KEPT_PAPERS, KEPT_TITLES } from "../limits.js";

interface Tail {
  /** A reader further behind than this jumps to the newest records. */
  mostLag?: number;
  take(records: KafkaRecord[]): Promise<void>;
}

/**
 * Tasks that feed the activity from `labels`, and from `papers` for the text that label events
 * lack, whoever produced it. Their starts are fixed now, so no later event is missed.
 */
export async function activityTails(
  client: Client,
  { topics, settings }: Deployment,
  activity: Activity,
): Promise<Task[]> {
  const registry = await openRegistry(client.kafka);
  const source = { topic: topics.papers, read: withTaxonomy({}, settings), registry };

  const papers: Tail = {
    mostLag: KEPT_TITLES.items,
    async take(messages) {
      const read = messageReader(source);
      const records: Accepted[] = [];
      for (const message of messages) {
        const outcome = await read(message);
        if (outcome.type === "paper" || outcome.type === "retraction") records.push(outcome);
      }
      activity.addRecords(records);
    },
  };
  const labels: Tail = {
    async take(messages) {
      const events: (StreamEvent | undefined)[] = [];
      for (const { value } of messages) {
        if (value) events.push(await decodeEvent(value, topics.labels, registry));
      }
      activity.addEvents(events.filter(isAnswer));
    },
  };

  // Some papers from before, so that the review is not empty after a restart.
  const paperStarts = await startsOf(client, topics.papers, KEPT_PAPERS.items);
  const labelStarts = await startsOf(client, topics.labels, 0);
  return [
    tailTask(client, topics.papers, paperStarts, papers),
    tailTask(client, topics.labels, labelStarts, labels),
  ];
}

function isAnswer(event: StreamEvent | undefined): event is LabelEvent | RetractionEvent {
  return event?.type === "label" || event?.type === "retraction";
}

/** A place in each partition, about `back` records in all before the end. */
function startsOf(client: Client, topic: string, back: number): Promise<Position[]> {
  return briefly(client, async (link) => {
    const places = await partitionsOf(link, topic);
    const starts: Position[] = [];
    for (const place of places) {
      const wanted = (await offsetOf(link, place, "stableEnd")) - Math.ceil(back / places.length);
      starts.push({ ...place, offset: Math.max(wanted, await offsetOf(link, place, "start")) });
    }
    return starts;
  });
}

function tailTask(client: Client, topic: string, starts: Position[], tail: Tail): Task {
  const { mostLag = Number.POSITIVE_INFINITY } = tail;
  const follow = (partition: number, signal: AbortSignal) => {
    let cursor: Cursor | undefined = starts[partition];
    return outlast({ log: client.log, signal }, () =>
      withLink(client.kafka, signal, async (link) => {
        while (!signal.aborted) {
          const reader = new PartitionReader(link, { topic, partition }, cursor);
          const { records, next, lag } = await reader.read();
          await tail.take(records);
          cursor = lag > mostLag ? { offset: next + lag - KEPT_PAPERS.items } : reader.cursor;
        }
      }),
    );
  };
  return (signal) =>
    onEachPartition({ ...client, signal }, { topic, count: starts.length }, follow);
}
