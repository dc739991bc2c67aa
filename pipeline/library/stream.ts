import type { ClusterEvent, LabelEvent, RetractionEvent } from "../../shared/events.js";
import type { StreamStatus } from "../kafka/stream-status.js";
import type { BackfillResult, ReplayOptions } from "./backfill.js";
import type { Papers } from "./source.js";
import type { ReadResult } from "./tally.js";

export interface PublishResult extends ReadResult {
  /** Papers and retractions that the brokers have stored. */
  published: number;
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

/** A deployment on Kafka. Between calls it does not keep a program from exiting. */
export interface Stream {
  /** Resolves once the brokers have every paper. Bad records are reported, and the rest go on. */
  publish(papers: Papers): Promise<PublishResult>;
  /** Replays files on the backfill lane, and resolves once the services have labelled them. */
  backfill(files: string | readonly string[], options?: ReplayOptions): Promise<BackfillResult>;
  /** At least once: an event is committed only after the next one is asked for. */
  labels(options?: ReadStreamOptions): AsyncIterable<LabelEvent | RetractionEvent>;
  clusters(options?: ReadStreamOptions): AsyncIterable<ClusterEvent | RetractionEvent>;
  status(): Promise<StreamStatus>;
  /** Waits for writes under way, and ends all iterations. */
  close(): Promise<void>;
}
