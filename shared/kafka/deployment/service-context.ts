import type { Log } from "../../log.js";
import type { Metrics } from "../../metrics.js";
import type { Waiting } from "../../metrics-server.js";
import type { Deployment } from "./deployment.js";
import type { InputMonitor } from "./input-monitor.js";

/** What every service is given. */
export interface ServiceContext extends Deployment {
  /** The service's name. It names the consumer group and the transactional ids, and labels metrics. */
  service: string;
  log: Log;
  metrics: Metrics;
  inputs: InputMonitor;
  waiting: Waiting;
  /** The folder for this deployment's caches. */
  cacheFolder: string;
  sessionTimeoutMs: number;
}
