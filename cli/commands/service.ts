import { Argument } from "commander";
import {
  DEFAULT_SESSION_TIMEOUT_SECONDS,
  DEFAULT_SNAPSHOT_SECONDS,
  SERVICES,
  type ServiceName,
} from "../../pipeline/kafka/service-names.js";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import { messageOf, PapersortError } from "../../shared/errors.js";
import type { TopicLayout } from "../../shared/kafka/deployment/ensure-topics.js";
import { createLog, LOG_LEVELS, type LogLevel } from "../../shared/log.js";
import { streamSettings, type TopicFlags, topicFlags } from "../cluster-flags.js";
import {
  classifyFlags,
  classifyOptions,
  defineCommand,
  inGroup,
  operatorFlag,
  type ReadingFlags,
  readingFlags,
  readOptions,
  requestedSettings,
  type SettingsFlags,
  type StartFlags,
  type StateFlags,
  settingsFlags,
  startFlags,
  stateFlag,
} from "../flags.js";
import { type KafkaFlags, kafkaFlags, kafkaOptions, layoutFlags } from "../kafka-flags.js";
import { withFlags } from "../output/wording.js";
import { numberBetween, wholeNumber } from "../parsers.js";
import { stopSignal } from "../stop.js";

interface Flags
  extends KafkaFlags,
    TopicLayout,
    StateFlags,
    SettingsFlags,
    StartFlags,
    ReadingFlags,
    TopicFlags,
    ClassifyOptions {
  metricsPort?: number;
  metricsHost: string;
  logLevel: LogLevel;
  minCount?: number;
  snapshotInterval: number;
  sessionTimeout: number;
}

const INGEST_FLAGS = [
  "lang",
  "label-column",
  "title-column",
  "id-column",
  "author-column",
  "venue-column",
];

export const command = defineCommand({
  name: "service",
  description: "run services on Kafka; start more processes to scale",
  flags: [
    kafkaFlags(),
    layoutFlags(),
    inGroup("Running", [
      stateFlag(),
      operatorFlag("--metrics-port <port>", "serve /metrics, /healthz and /readyz").argParser(
        wholeNumber(0, 65535),
      ),
      operatorFlag("--metrics-host <host>", "the address to serve them on").default("127.0.0.1"),
      operatorFlag("--log-level <level>", "of the JSON log on standard error")
        .choices(LOG_LEVELS)
        .default("info"),
      operatorFlag("--snapshot-interval <seconds>", "how often trainers publish what changed")
        .argParser(numberBetween(0.05, 3600))
        .default(DEFAULT_SNAPSHOT_SECONDS),
      operatorFlag(
        "--min-count <n>",
        "leave features seen in fewer papers out of the model; default: as last given, or 1",
      ).argParser(wholeNumber(1)),
      operatorFlag("--session-timeout <seconds>", "when a silent process loses its partitions")
        .argParser(numberBetween(1, 1800))
        .default(DEFAULT_SESSION_TIMEOUT_SECONDS),
    ]),
    settingsFlags(),
    startFlags(),
    readingFlags().filter((flag) => INGEST_FLAGS.includes(flag.name())),
    // Features carry no words, so the stream has no evidence to show.
    classifyFlags().filter((flag) => flag.name() !== "explain"),
    topicFlags(),
  ],
  examples: [
    "papersort service all --brokers localhost:9092",
    "papersort service trainer --brokers kafka:9092 --state /var/lib/papersort --metrics-port 9464",
  ],
})
  .addArgument(new Argument("<name>", "the service").choices([...SERVICES, "all"]))
  .action(service);

async function service(name: ServiceName | "all", flags: Flags) {
  const signal = stopSignal();
  const { metricsHost: host, metricsPort: port, partitions, replication } = flags;
  const options = {
    kafka: kafkaOptions(flags),
    layout: { partitions, replication },
    requested: requestedSettings(flags),
    start: { labels: flags.labels, from: flags.from, minCount: flags.minCount },
    read: readOptions(flags),
    classify: classifyOptions(flags),
    cluster: streamSettings(flags),
    state: flags.state,
    snapshotMs: Math.round(flags.snapshotInterval * 1000),
    sessionTimeoutMs: Math.round(flags.sessionTimeout * 1000),
    metricsAddress: port === undefined ? undefined : { host, port },
    log: await createLog(flags.logLevel, withFlags),
  };
  const { runServices } = await import("../../pipeline/kafka/services.js");
  try {
    await runServices(name === "all" ? SERVICES : [name], options, signal);
  } catch (error) {
    const details = error instanceof PapersortError ? { code: error.code } : { err: error };
    options.log.error(details, messageOf(error));
    if (flags.logLevel === "silent") throw error;
    process.exitCode = 1;
  }
}
