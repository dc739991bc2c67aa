import { once } from "node:events";
import { type Answering, Labeller } from "../pipeline/engine/labeller.js";
import type { StandIn } from "../pipeline/engine/models.js";
import type { ClassifyOptions } from "../services/classifier/options.js";
import type { Log } from "../shared/log.js";
import { Metrics } from "../shared/metrics.js";
import { childController } from "../shared/tasks.js";
import { Activity } from "./activity/activity.js";
import { allRoutes } from "./api/routes.js";
import { Waiting } from "./api/waiting.js";
import type { OpenBackend } from "./backend.js";
import { createApp } from "./http/app.js";
import { guardFor } from "./http/guards.js";
import { listen } from "./http/listen.js";
import { watchGateway } from "./metrics.js";

export interface GatewayOptions {
  host: string;
  port: number;
  token?: string;
  openBackend: OpenBackend;
  standIn?: StandIn;
  /** What a request gets unless it asks otherwise. */
  classify?: ClassifyOptions;
  log: Log;
  signal: AbortSignal;
  onListening(url: string, answering: Answering): void;
}

/** Serves until `signal` aborts or the backend fails, and then finishes the requests under way. */
export async function runGateway(options: GatewayOptions): Promise<void> {
  const { host, port, log } = options;
  const guard = guardFor(host, options.token);
  const labeller = new Labeller(options.standIn, options.classify);
  const activity = new Activity();
  const metrics = new Metrics();
  const stop = childController(options.signal);
  const closing = stop.signal;
  const failures: unknown[] = [];
  const fail = (error: unknown) => {
    failures.push(error);
    stop.abort();
  };

  const backendHost = { labeller, activity, log, metrics, closing, fail };
  const backend = await options.openBackend(backendHost);
  try {
    const parts = { backend, labeller, activity, waiting: new Waiting(), closing };
    const app = createApp(allRoutes(parts, metrics), guard, log);
    watchGateway(app, parts, metrics);
    const listening = await listen(app, host, port);
    if (!closing.aborted) {
      options.onListening(listening.url, labeller.describe());
      await once(closing, "abort");
    }
    await listening.close();
  } finally {
    await backend.close().catch(fail);
  }
  if (failures.length > 0) throw failures[0];
}
