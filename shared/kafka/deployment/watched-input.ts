import type { Counter } from "prom-client";
import type { Log } from "../../log.js";
import type { Metrics } from "../../metrics.js";
import type { Link } from "../client/link.js";
import { offsetOf } from "../client/offsets.js";
import { type Cursor, describePlace, type TopicPartition } from "../client/places.js";
import { type Batch, describeReset } from "../client/reader.js";

/** Why input can no longer be read: retention, compaction, a cut log, or expired group offsets. */
const LOSSES = ["expired", "compacted", "truncated", "position-lost"] as const;

const REMEDIES = {
  expired: "Publish those papers again, and raise the topic's retention.",
  truncated: "Events may be missing or repeat; check that unclean.leader.election.enable is off.",
};

/** How far a service has got in one partition of one topic. */
export class WatchedInput {
  readonly place: TopicPartition;
  /** Past the last batch whose effects are stored. Undefined stands for the oldest record. */
  cursor: Cursor | undefined;
  /** When it last moved on, or was seen to have nothing to read. */
  wellAt = Date.now();
  readonly #labels: { service: string; topic: string };
  readonly #log: Log;
  readonly #read: Counter;
  readonly #losses: Counter;
  #bounds = { start: 0, end: 0 };
  #measuring: Promise<void> | undefined;

  constructor(service: string, { topic, partition }: TopicPartition, metrics: Metrics, log: Log) {
    this.place = { topic, partition };
    this.#labels = { service, topic };
    this.#log = log;
    this.#read = metrics.counter("records_in_total", "Records processed.", ["service", "topic"]);
    this.#losses = metrics.counter(
      "input_losses_total",
      "Times that input was gone before it was read, or the place in it was.",
      ["service", "topic", "reason"],
    );
    this.#read.inc(this.#labels, 0);
    for (const reason of LOSSES) this.#losses.inc({ ...this.#labels, reason }, 0);
  }

  /** Up to the last end that the brokers named, so that it stays known through an outage. */
  get lag(): number {
    const { start, end } = this.#bounds;
    return Math.max(0, end - Math.max(start, this.cursor?.offset ?? 0));
  }

  /** A start that has no leader epoch keeps the one that was read at the same offset. */
  resumeAt(start: Cursor | undefined): void {
    const isSame = start?.offset === this.cursor?.offset;
    if (!isSame || start?.epoch !== undefined) this.cursor = start;
  }

  /** Call it once a batch's effects are stored. */
  done({ records, next, epoch, reset }: Batch): void {
    this.cursor = { offset: next, epoch };
    this.wellAt = Date.now();
    this.#read.inc(this.#labels, records.length);
    if (!reset) return;
    const message = `${describeReset(this.place, reset)} ${REMEDIES[reset.cause]}`;
    this.lost(reset.cause, Math.abs(reset.resumed - reset.wanted), message);
  }

  /** Reports an unreadable stretch of input, in the log and in a metric. */
  lost(reason: (typeof LOSSES)[number], offsets: number, message: string): void {
    this.#losses.inc({ ...this.#labels, reason });
    this.#log.error({ topic: this.place.topic, reason, offsets }, message);
  }

  /** Asks the brokers for the lag. If they cannot say, `wellAt` just grows old. */
  measure(link: Link): Promise<void> {
    const ask = async () => {
      const start = await offsetOf(link, this.place, "start");
      this.#bounds = { start, end: await offsetOf(link, this.place, "end") };
      if (this.lag === 0) this.wellAt = Date.now();
    };
    this.#measuring ??= ask()
      .catch(() => undefined)
      .finally(() => {
        this.#measuring = undefined;
      });
    return this.#measuring;
  }

  describe(): string {
    const name = describePlace(this.place);
    return this.lag > 0 ? `${name} has a lag of ${this.lag}` : `no broker serves ${name}`;
  }
}
