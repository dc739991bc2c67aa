import type { Log } from "../../log.js";
import type { Metrics } from "../../metrics.js";
import { type TopicPartition, withLink } from "../client/link.js";
import { lagOf, type Position } from "../client/offsets.js";
import type { KafkaOptions } from "../client/options.js";
import type { Batch } from "../client/reader.js";

const LAG_TIMEOUT_MS = 3000;

/** Why input can no longer be read: retention, compaction, or a group's offsets expiring. */
const LOSSES = ["expired", "compacted", "position-lost"] as const;

export interface WatchedInput {
  /** Call it once a batch's effects are stored. */
  done(batch: Batch): void;
  /** Reports an unreadable stretch of input, in the log and in a metric. */
  lost(reason: (typeof LOSSES)[number], offsets: number, message: string): void;
  close(): void;
}

/** The metrics that all services keep about what they read. */
export class InputMonitor {
  readonly #metrics: Metrics;
  readonly #watched = new Set<Position & { service: string }>();

  constructor(kafka: KafkaOptions, metrics: Metrics) {
    this.#metrics = metrics;
    const lag = metrics.gauge("lag_records", "Offsets not yet processed.", [
      "service",
      "topic",
      "partition",
    ]);
    // Asked of the broker at each scrape, because a service that is stuck reads nothing.
    metrics.onScrape(() =>
      withLink(kafka, AbortSignal.timeout(LAG_TIMEOUT_MS), async (link) => {
        lag.reset();
        for (const { service, offset, ...place } of [...this.#watched]) {
          lag.set({ service, ...place }, await lagOf(link, place, offset));
        }
      }),
    );
  }

  watch(service: string, place: TopicPartition, offset: number, log: Log): WatchedInput {
    const { topic, partition } = place;
    const watched = { service, topic, partition, offset };
    const labels = { service, topic };
    const read = this.#metrics.counter("records_in_total", "Records processed.", [
      "service",
      "topic",
    ]);
    const losses = this.#metrics.counter(
      "input_losses_total",
      "Times that input was gone before it was read, or the place in it was.",
      ["service", "topic", "reason"],
    );
    read.inc(labels, 0);
    for (const reason of LOSSES) losses.inc({ ...labels, reason }, 0);
    this.#watched.add(watched);

    const lost: WatchedInput["lost"] = (reason, offsets, message) => {
      losses.inc({ ...labels, reason });
      log.error({ topic, reason, offsets }, message);
    };
    const done = ({ records, next, reset }: Batch) => {
      watched.offset = next;
      read.inc(labels, records.length);
      if (reset)
        lost("expired", Math.abs(reset.oldest - reset.wanted), describeReset(place, reset));
    };
    return { done, lost, close: () => this.#watched.delete(watched) };
  }
}

function describeReset(place: TopicPartition, { wanted, oldest }: NonNullable<Batch["reset"]>) {
  const name = `${place.topic} partition ${place.partition}`;
  return wanted < oldest
    ? `Offsets ${wanted} to ${oldest - 1} of ${name} expired before they were read; publish those papers again, and raise the topic's retention.`
    : `Offset ${wanted} is past the end of ${name}, so the broker has lost records; reading starts again at ${oldest}.`;
}
