import type { Status } from "../../shared/model/model.js";
import type { ClusterStatus } from "../clusters/status.js";

export interface StreamStatus extends Status, ClusterStatus {
  /** Set if the model leaves out the features of fewer papers than this. */
  minCount?: number;
  /** Offsets that each service has yet to process. When all are 0, `digest` covers all of `papers`. */
  lag: Record<string, number>;
}
