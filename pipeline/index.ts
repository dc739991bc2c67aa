export type { ClassifyOptions, Method } from "../services/classifier/options.js";
export { type ErrorCode, PapersortError } from "../shared/errors.js";
export type {
  Alternative,
  ClusterEvent,
  Evidence,
  LabelEvent,
  NoLabelReason,
  RetractionEvent,
} from "../shared/events.js";
export type { RegistryOptions, SaslOptions, TlsOptions } from "../shared/kafka/client/options.js";
export type { Status } from "../shared/model/model.js";
export type { Paper, Retraction } from "../shared/paper.js";
export type { FeatureSettings } from "../shared/settings.js";
export { type ConnectOptions, connect } from "./library/connect.js";
export { type LearnResult, type OpenOptions, open, type Sorter } from "./library/sorter.js";
export type { PublishResult, ReadStreamOptions, Stream, StreamStatus } from "./library/stream.js";
