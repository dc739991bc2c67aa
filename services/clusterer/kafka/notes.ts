import type { ErrorCode } from "../../../shared/errors.js";
import { offsetOf, partitionsOf } from "../../../shared/kafka/client/offsets.js";
import type { TopicPartition } from "../../../shared/kafka/client/places.js";
import { PartitionReader } from "../../../shared/kafka/client/reader.js";
import type { KafkaRecord } from "../../../shared/kafka/client/wire/batch-layout.js";
import type { Output } from "../../../shared/kafka/client/writer.js";
import { NoteKind } from "../../../shared/kafka/deployment/control.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";
import { featuresTopic, LANES, topicNames } from "../../../shared/kafka/deployment/topics.js";
import type { ClusterReport } from "../stream/report.js";
import type { Lane, Progress } from "../stream/types.js";

/** The next offset to read, by `offsetName`. A partition that is not listed stands at 0. */
export type Offsets = Record<string, number>;

interface Note {
  /** The deployment's source. A note about topics that have since been recreated is void. */
  source: string;
  /** In both lanes of `features`. */
  offsets: Offsets;
}

/** A kind of note on `clusters.state`, in the format of `control`. Only the latest is kept. */
class ClusterNote<Content extends Note> {
  readonly #kind: NoteKind<Content>;

  constructor(kind: string) {
    this.#kind = new NoteKind(kind);
  }

  output(prefix: string, note: Content): Output {
    return { ...this.#kind.output(prefix, "latest", note), ...notesPlace(prefix) };
  }

  among(records: readonly KafkaRecord[], source: string): Content[] {
    return this.#kind.among(records).filter((note) => note.source === source);
  }

  latest(records: readonly KafkaRecord[], source: string): Content | undefined {
    for (let i = records.length - 1; i >= 0; i--) {
      const [note] = this.among([records[i]!], source);
      if (note) return note;
    }
    return undefined;
  }
}

export type Checkpoint = Note & { progress: Progress };

/** Written with every batch of events: with those and the titles, it restores the clusterer. */
export const CHECKPOINTS = new ClusterNote<Checkpoint>("checkpoint");
/** The topics, for `status` and the gateway. */
export const REPORTS = new ClusterNote<Note & { report: ClusterReport }>("report");
/** Asks for a rebuild that covers the offsets. */
export const REQUESTS = new ClusterNote<Note>("request");
/** Says that a rebuild has covered them. */
export const REBUILT = new ClusterNote<Note>("rebuilt");
/** Says why the requests before it cannot be met. */
export const REFUSALS = new ClusterNote<Note & { code: ErrorCode; message: string }>("refusal");

export function notesPlace(prefix: string): TopicPartition {
  return { topic: topicNames(prefix).clustersState, partition: 0 };
}

export function notesReader(link: DeploymentLink): PartitionReader {
  return new PartitionReader(link, notesPlace(link.options.prefix));
}

export interface LanePartition extends TopicPartition {
  lane: Lane;
}

export function offsetName({ lane, partition }: LanePartition): string {
  return `${lane}/${partition}`;
}

/** Every partition of both lanes of `features` or of `clusters`, history first. */
export async function lanePartitions(link: DeploymentLink, stream: "features" | "clusters") {
  const topics = topicNames(link.options.prefix);
  const clusters = { live: topics.clusters, backfill: topics.clustersBackfill };
  const places: LanePartition[] = [];
  for (const lane of LANES.toReversed()) {
    const topic = stream === "features" ? featuresTopic(topics, lane) : clusters[lane];
    for (const place of await partitionsOf(link, topic)) places.push({ ...place, lane });
  }
  return places;
}

export async function endsOf(
  link: DeploymentLink,
  stream: "features" | "clusters",
): Promise<Offsets> {
  const ends: Offsets = {};
  for (const place of await lanePartitions(link, stream)) {
    ends[offsetName(place)] = await offsetOf(link, place, "end");
  }
  return ends;
}

export function covers(offsets: Offsets, wanted: Offsets): boolean {
  return Object.entries(wanted).every(([name, offset]) => (offsets[name] ?? 0) >= offset);
}

export function furthest(a: Offsets, b: Offsets): Offsets {
  const both = { ...a };
  for (const [name, offset] of Object.entries(b)) both[name] = Math.max(offset, a[name] ?? 0);
  return both;
}
