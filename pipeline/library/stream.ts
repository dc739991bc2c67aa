import type { ClusterEvent, LabelEvent, RetractionEvent } from "../../shared/events.js";
import type { Status } from "../../shared/model/model.js";
import type { Paper, Retraction } from "../../shared/paper.js";
import type { ClusterStatus } from "../clusters/status.js";

export interface PublishResult {
  read: number;
  /** Papers and retractions that the brokers have stored. */
  published: number;
  /** By reason. */
  skipped: Record<string, number>;
  rejected: number;
  /** The first thousand records that could not be read, by their place in the input, from 0. */
  rejects: { index: number; reason: string }[];
}

export interface ReadStreamOptions {
  /** Readers in one group share the partitions, and go on where the group stopped. */
  group?: string;
  /** Where to start when there is no stored place. Default: true with a group, else false. */
  fromBeginning?: boolean;
  /** Reads the events of `backfill` instead of the live ones. */
  backfill?: boolean;
  /** Ends the iteration. */
  signal?: AbortSignal;
}

export interface StreamStatus extends Status, ClusterStatus {
  /** Offsets that each service has yet to process. When all are 0, `digest` covers all of `papers`. */
  lag: Record<string, number>;
}

/** A deployment on Kafka. Between calls it does not keep a program from exiting. */
export interface Stream {
  /** Resolves once the brokers have every paper. Bad records are reported, and the rest go on. */
  publish(
    papers: Iterable<Paper | Retraction> | AsyncIterable<Paper | Retraction>,
  ): Promise<PublishResult>;
  /** At least once: an event is committed only after the next one is asked for. */
  labels(options?: ReadStreamOptions): AsyncIterable<LabelEvent | RetractionEvent>;
  clusters(options?: ReadStreamOptions): AsyncIterable<ClusterEvent | RetractionEvent>;
  status(): Promise<StreamStatus>;
  /** Waits for `publish` calls under way, and ends all iterations. */
  close(): Promise<void>;
}
