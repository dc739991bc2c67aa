import type { Collection } from "../pipeline/collection/collection.js";
import type { Engine } from "../pipeline/engine/engine.js";
import type { Labeller } from "../pipeline/engine/labeller.js";
import type { Accepted } from "../pipeline/reading/batch.js";
import type { ClusterReport } from "../services/clusterer/stream/report.js";
import type { Log } from "../shared/log.js";
import type { Metrics } from "../shared/metrics.js";
import type { Status } from "../shared/model/model.js";
import type { Activity } from "./activity/activity.js";

export interface BackendStatus extends Status {
  /** Records that each service has still to read, where there are services. */
  lag?: Record<string, number>;
}

/** Where the papers go. A backend gives the labeller its model, and tells the activity what passes. */
export interface Backend {
  readonly mode: "embedded" | "kafka";
  /** What only a server with a state of its own has. */
  readonly local?: { engine: Engine; collection: Collection };
  /** Sends records down the pipeline, in order. Resolves once they are stored. */
  write(records: readonly Accepted[]): Promise<void>;
  /** Undefined until something has been clustered. */
  topics(): Promise<ClusterReport | undefined>;
  status(): Promise<BackendStatus>;
  /** Waits for the writes under way. */
  close(): Promise<void>;
}

export interface BackendHost {
  labeller: Labeller;
  activity: Activity;
  log: Log;
  metrics: Metrics;
  /** Aborts when the server is asked to stop. */
  closing: AbortSignal;
  /** Reports a failure that the backend cannot recover from, which stops the server. */
  fail(error: unknown): void;
}

export type OpenBackend = (host: BackendHost) => Promise<Backend>;
