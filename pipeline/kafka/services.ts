import { join } from "node:path";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import type { StreamSettings } from "../../services/clusterer/settings.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { withLink } from "../../shared/kafka/client/link.js";
import { outlast } from "../../shared/kafka/client/outage.js";
import { openDeployment } from "../../shared/kafka/deployment/deployment.js";
import type { TopicLayout } from "../../shared/kafka/deployment/ensure-topics.js";
import { InputMonitor } from "../../shared/kafka/deployment/input-monitor.js";
import type { DeploymentLink, KafkaOptions } from "../../shared/kafka/deployment/options.js";
import { reportReplication } from "../../shared/kafka/deployment/replication.js";
import type { ServiceContext } from "../../shared/kafka/deployment/service-context.js";
import type { Log } from "../../shared/log.js";
import { Metrics } from "../../shared/metrics.js";
import { serveMetrics, type Waiting } from "../../shared/metrics-server.js";
import type { RequestedSettings } from "../../shared/settings.js";
import { together } from "../../shared/tasks.js";
import { decodeEvent } from "./decode-event.js";
import type { ServiceName } from "./service-names.js";
import type { DeploymentStart } from "./setup.js";

export interface ServiceOptions {
  kafka: KafkaOptions;
  layout: TopicLayout;
  requested: RequestedSettings;
  start: DeploymentStart;
  read: ReadOptions;
  classify: ClassifyOptions;
  cluster: Partial<StreamSettings>;
  state: string;
  snapshotMs: number;
  sessionTimeoutMs: number;
  metricsAddress?: { host: string; port: number };
  log: Log;
}

type Start = (
  context: ServiceContext,
  options: ServiceOptions,
  signal: AbortSignal,
) => Promise<void>;

/** Each loads only its own code, so that ingest and classifiers never load RocksDB. */
const STARTS: Record<ServiceName, Start> = {
  async ingest(context, { read }, signal) {
    const { runIngest } = await import("../../services/ingest/service.js");
    await runIngest(context, read, signal);
  },
  async trainer(context, { snapshotMs }, signal) {
    const { runTrainer } = await import("../../services/trainer/service.js");
    await runTrainer(context, snapshotMs, signal);
  },
  async classifier(context, { classify }, signal) {
    const { runClassifier } = await import("../../services/classifier/service.js");
    await runClassifier(context, classify, signal);
  },
  async clusterer(context, { cluster: settings, snapshotMs }, signal) {
    const { runClusterer } = await import("../../services/clusterer/service.js");
    await runClusterer(context, { settings, reportMs: 2 * snapshotMs, decodeEvent }, signal);
  },
};

async function open(link: DeploymentLink, { layout, requested, start }: ServiceOptions) {
  const isPlain = Object.values(start).every((given) => given === undefined);
  if (isPlain) return openDeployment(link, layout, requested);
  const { startDeployment } = await import("./setup.js");
  return startDeployment(link, layout, requested, start);
}

/** Runs services in this process until `signal` aborts, or until one of them fails for good. */
export async function runServices(
  names: readonly ServiceName[],
  options: ServiceOptions,
  signal: AbortSignal,
): Promise<void> {
  const { kafka, log, metricsAddress, sessionTimeoutMs } = options;
  const metrics = new Metrics();
  const waiting: Waiting = new Map(names.map((name) => [name, "the broker"]));
  const server = metricsAddress && (await serveMetrics(metricsAddress, metrics, waiting));
  log.info({ services: names, prefix: kafka.prefix, metricsPort: server?.port }, "Starting.");

  async function run(signal: AbortSignal) {
    const deployment = await outlast({ log, signal }, () =>
      withLink(kafka, signal, async (link) => {
        const opened = await open(link, options);
        await reportReplication(link, options.layout.replication, log);
        return opened;
      }),
    );
    const common = {
      ...deployment,
      metrics,
      waiting,
      sessionTimeoutMs,
      inputs: new InputMonitor(kafka, metrics, waiting, signal),
      cacheFolder: join(options.state, "kafka", kafka.prefix),
    };
    const task = (service: ServiceName) => (signal: AbortSignal) =>
      STARTS[service]({ ...common, service, log: log.child({ service }) }, options, signal);
    await together(signal, names.map(task));
  }

  try {
    await together(signal, [run]);
    log.info({}, "Stopped.");
  } finally {
    server?.close();
  }
}
