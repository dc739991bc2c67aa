import type { ErrorCode } from "../../errors.js";
import type { TopicPartition } from "../client/places.js";
import { PartitionReader } from "../client/reader.js";
import type { KafkaRecord } from "../client/wire/batch-layout.js";
import { confirmedEnd, type Output } from "../client/writer.js";
import { NoteKind } from "./control.js";
import type { Deployment } from "./deployment.js";
import type { DeploymentLink } from "./options.js";
import { LANES, type Lane } from "./topics.js";

/** The next offset in each lane of one partition. */
export type Positions = Record<Lane, number>;

/** A request to the classifiers. There is one at a time, and it ends before the next is made. */
export interface LabelJob {
  id: string;
  /** `new`: each unlabelled record that backfill added. `all`: each paper held, once. */
  kind: "new" | "all";
  /** By partition. The model must have learned all that lies before `to`. */
  from: Positions[];
  to: Positions[];
  /** Of the first manifest that covered `to` with fitted weights. */
  model: { digest: string; createdAt: number };
  /** Records a second over all partitions, at most. */
  rate?: number;
  /** Raised to have the classifiers try again after a failure. */
  retries?: number;
}

/** One partition's share of a job, committed with its events. */
export interface JobProgress {
  job: string;
  positions: Positions;
  events: number;
  /** Why the share cannot go on, as of the job's `retries`. */
  failure?: { code: ErrorCode; message: string; retries?: number };
}

/** What the `backfill` topic holds, by kind. */
interface Notes<FilePlace> {
  /** Named by the file's key, and committed with its records. */
  file: FilePlace;
  /** Named `latest`. */
  job: LabelJob;
  /** Named by partition. */
  progress: JobProgress;
  /** Named `latest`: the id of the last job whose end a command has reported. */
  reported: string;
}

/** `source` voids a note once the features topics are recreated. */
const NOTES = new NoteKind<{ source: string; name: string; value: unknown }>("backfill");

/**
 * The latest notes on the compacted `backfill` topic. They are kept off `control`, where the open
 * transaction of a killed backfill would hold up every manifest until it timed out.
 */
export class BackfillNotes<FilePlace = unknown> {
  readonly #link: DeploymentLink;
  readonly #deployment: Deployment;
  readonly #place: TopicPartition;
  readonly #reader: PartitionReader;
  readonly #latest = new Map<string, unknown>();

  constructor(link: DeploymentLink, deployment: Deployment) {
    this.#link = link;
    this.#deployment = deployment;
    this.#place = { topic: deployment.topics.backfill, partition: 0 };
    this.#reader = new PartitionReader(link, this.#place);
  }

  get<Kind extends keyof Notes<FilePlace>>(kind: Kind, name: string | number = "latest") {
    return this.#latest.get(`${kind}/${name}`) as Notes<FilePlace>[Kind] | undefined;
  }

  output<Kind extends keyof Notes<FilePlace>>(
    kind: Kind,
    value: Notes<FilePlace>[Kind],
    name: string | number = "latest",
  ): Output {
    const { kafka, source } = this.#deployment;
    const note = { source, name: `${kind}/${name}`, value };
    return { ...NOTES.output(kafka.prefix, note.name, note), ...this.#place };
  }

  progressOf(job: LabelJob, partition: number): JobProgress {
    const progress = this.get("progress", partition);
    if (progress?.job === job.id) return progress;
    return { job: job.id, positions: job.from[partition]!, events: 0 };
  }

  /** The offsets that a partition has still to read for the job. */
  leftOf(job: LabelJob, partition: number): number {
    return distance(this.progressOf(job, partition).positions, job.to[partition]!);
  }

  /** The failure of a partition's share, unless the job has been asked for again since. */
  failureOf(job: LabelJob, partition: number): JobProgress["failure"] {
    const { failure } = this.progressOf(job, partition);
    return failure?.retries === job.retries ? failure : undefined;
  }

  /** Takes in what is committed, having waited up to `waitMs` for news. */
  async refresh(waitMs?: number): Promise<void> {
    const { records, next, lag } = await this.#reader.read(waitMs);
    this.#take(records);
    if (lag > 0) this.#take(await this.#reader.readUpTo(next + lag));
  }

  /** After fencing: also takes in the notes that lie behind another writer's open transaction. */
  async readToEnd(): Promise<void> {
    this.#take(await this.#reader.readUpTo(await confirmedEnd(this.#link, this.#place)));
  }

  #take(records: KafkaRecord[]): void {
    for (const { source, name, value } of NOTES.among(records)) {
      if (source === this.#deployment.source) this.#latest.set(name, value);
    }
  }
}

/** The offsets from one place up to another, in both lanes. */
export function distance(from: Positions | undefined, to: Positions): number {
  return LANES.reduce((sum, lane) => sum + Math.max(0, to[lane] - (from?.[lane] ?? 0)), 0);
}
