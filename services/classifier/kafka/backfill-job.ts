import { setImmediate as nextTurn } from "node:timers/promises";
import type { Link } from "../../../shared/kafka/client/link.js";
import { offsetOf } from "../../../shared/kafka/client/offsets.js";
import { PartitionReader } from "../../../shared/kafka/client/reader.js";
import type { TransactionalWriter } from "../../../shared/kafka/client/transactions.js";
import type { Output } from "../../../shared/kafka/client/writer.js";
import type {
  BackfillNotes,
  JobProgress,
  LabelJob,
} from "../../../shared/kafka/deployment/backfill-notes.js";
import {
  type ReceivedFeatures,
  readFeatureRecords,
} from "../../../shared/kafka/deployment/feature-records.js";
import type { ToOutput } from "../../../shared/kafka/deployment/public-records.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import { featuresTopic, type Lane } from "../../../shared/kafka/deployment/topics.js";
import { Pacer } from "../../../shared/pacer.js";
import { LastRecords } from "./last-records.js";
import type { LiveClassifier } from "./live-classifier.js";

/** Between so many papers, the thread is free for live ones. */
const SCORED_AT_ONCE = 200;

export interface JobParts {
  session: Session;
  /** For reading. */
  link: Link;
  notes: BackfillNotes;
  job: LabelJob;
  writer: TransactionalWriter;
  live: LiveClassifier;
  toOutput: ToOutput;
}

/** A run of one lane's records, and the offset that follows it. */
interface Stretch {
  received: ReceivedFeatures[];
  next: number;
}

/** One partition's share of a job. Its events and its progress commit together. */
export class BackfillJob {
  readonly #parts: JobParts;
  readonly #last: LastRecords;
  readonly #pacer = new Pacer();
  #progress: JobProgress;
  #liveIndexedTo = 0;

  constructor(parts: JobParts) {
    const { session, notes, job } = parts;
    this.#parts = parts;
    this.#last = new LastRecords(session.context.cacheFolder, session.partition);
    this.#progress = notes.progressOf(job, session.partition);
  }

  async run(): Promise<void> {
    const { session, job } = this.#parts;
    const to = job.to[session.partition]!;
    session.log.info({ job: job.id, kind: job.kind }, "Labelling history.");
    try {
      if (job.kind === "all") {
        for await (const { received } of this.#read("backfill", 0, to.backfill)) {
          await this.#last.add("backfill", received);
        }
      }
      for (const lane of ["backfill", "live"] as const) {
        const from = this.#progress.positions[lane];
        for await (const stretch of this.#paced(this.#read(lane, from, to[lane]))) {
          await this.#indexLive();
          await this.#label(lane, stretch);
        }
      }
    } finally {
      await this.#last.close();
    }
    session.log.info({ job: job.id, events: this.#progress.events }, "Labelled history.");
  }

  /** Before each batch, so that history yields also to a live record that came during the job. */
  async #indexLive(): Promise<void> {
    const { link, job } = this.#parts;
    const end = await offsetOf(link, this.#placeOf("live"), "stableEnd");
    for await (const { received, next } of this.#read("live", this.#liveIndexedTo, end)) {
      // As in the ledger, only a label or a retraction outranks new history.
      const outranking = job.kind === "all" ? received : received.filter((r) => !isUnlabelled(r));
      await this.#last.add("live", outranking);
      this.#liveIndexedTo = next;
    }
  }

  async #label(lane: Lane, { received, next }: Stretch): Promise<void> {
    const { session, notes, writer, live, toOutput } = this.#parts;
    // A live retraction has had its event on the live stream.
    const wanted = received.filter(
      (item) => isUnlabelled(item) || (item.record.type === "retraction" && lane === "backfill"),
    );
    const due = await this.#last.keepLast(lane, wanted);
    const outputs: Output[] = [];
    for (let at = 0; at < due.length; at += SCORED_AT_ONCE) {
      const some = due.slice(at, at + SCORED_AT_ONCE);
      const events = live.with((classifier) => some.map(({ record }) => classifier.answer(record)));
      outputs.push(...events.map(toOutput));
      await nextTurn();
    }

    const { job, positions, events } = this.#progress;
    const progress = {
      job,
      positions: { ...positions, [lane]: next },
      events: events + due.length,
    };
    await writer.commit([...outputs, notes.output("progress", progress, session.partition)]);
    this.#progress = progress;
    const { metrics, service, topics } = session.context;
    metrics
      .counter("records_out_total", "Records committed.", ["service", "topic"])
      .inc({ service, topic: topics.labelsBackfill }, due.length);
  }

  /** Cuts stretches to the job's rate, which a rerun of the command may change at any time. */
  async *#paced(stretches: AsyncIterable<Stretch>): AsyncGenerator<Stretch> {
    const { session, notes, job } = this.#parts;
    for await (const { received, next } of stretches) {
      do {
        await notes.refresh(0);
        const rate = notes.get("job")?.rate;
        this.#pacer.rate = rate && rate / job.to.length;
        const some = received.splice(0, this.#pacer.slice);
        await this.#pacer.take(some.length, session.signal);
        yield { received: some, next: received[0]?.offset ?? next };
      } while (received.length > 0);
    }
  }

  /** A lane from one offset up to another. */
  async *#read(lane: Lane, from: number, to: number): AsyncGenerator<Stretch> {
    const { session, link } = this.#parts;
    const reader = new PartitionReader(link, this.#placeOf(lane), from);
    for (let next = from; next < to; ) {
      const batch = await reader.read();
      const received = readFeatureRecords(batch, session.log).filter(({ offset }) => offset < to);
      next = Math.min(batch.next, to);
      yield { received, next };
    }
  }

  #placeOf(lane: Lane) {
    const { context, partition } = this.#parts.session;
    return { topic: featuresTopic(context.topics, lane), partition };
  }
}

function isUnlabelled({ record }: ReceivedFeatures): boolean {
  return record.type === "paper" && record.labels.length === 0;
}
