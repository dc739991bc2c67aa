export type { Evaluation } from "../analysis/evaluate.js";
export type { ClassifyOptions, Method } from "../services/classifier/options.js";
export type { Reject } from "../services/ingest/outcome.js";
export { type ErrorCode, PapersortError } from "../shared/errors.js";
export type {
  Alternative,
  ClusterEvent,
  Evidence,
  LabelEvent,
  NoLabelReason,
  RetractionEvent,
} from "../shared/events.js";
export type { SaslOptions, TlsOptions } from "../shared/kafka/client/options.js";
export type { RegistryOptions } from "../shared/kafka/deployment/options.js";
export type { DeclaredLabel } from "../shared/model/declared.js";
export type { Status } from "../shared/model/model.js";
export type { Paper, Retraction } from "../shared/paper.js";
export type { FeatureSettings } from "../shared/settings.js";
export type { Renamed } from "./engine/rename.js";
export type { StreamStatus } from "./kafka/stream-status.js";
export type { AnnotateOptions, AnnotateResult } from "./library/annotate.js";
export type { BackfillResult, ReplayOptions } from "./library/backfill.js";
export { type ClusterOptions, type ClusterResult, cluster } from "./library/cluster.js";
export { type ConnectOptions, connect } from "./library/connect.js";
export { type EvaluateOptions, evaluate } from "./library/evaluate.js";
export { open } from "./library/open.js";
export type {
  BackfillOptions,
  ClassifyAllOptions,
  LearnResult,
  OpenOptions,
  Sorter,
} from "./library/sorter.js";
export { read, type Source, type SourceOptions } from "./library/source.js";
export type { PublishResult, ReadStreamOptions, Stream } from "./library/stream.js";
