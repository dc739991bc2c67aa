import type { Command } from "commander";
import type { OpenBackend } from "../../gateway/backend.js";
import type { StandIn } from "../../pipeline/engine/models.js";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import { messageOf } from "../../shared/errors.js";
import type { TopicLayout } from "../../shared/kafka/deployment/ensure-topics.js";
import type { KafkaOptions } from "../../shared/kafka/deployment/options.js";
import { createLog } from "../../shared/log.js";
import { streamSettings, type TopicFlags, topicFlags } from "../cluster-flags.js";
import {
  classifyFlags,
  classifyOptions,
  defineCommand,
  operatorFlag,
  requestedSettings,
  settingsFlags,
  startFlags,
  stateFlag,
  stateOptions,
} from "../flags.js";
import { chosenKafka, type KafkaFlags, kafkaFlags, layoutFlags } from "../kafka-flags.js";
import { type ModelFlags, refuseStartFlags } from "../model-source.js";
import { note } from "../output/progress.js";
import { withFlags } from "../output/wording.js";
import { nonEmpty, wholeNumber } from "../parsers.js";
import { optionalSecret } from "../secrets.js";
import { stopSignal } from "../stop.js";

interface Flags extends ModelFlags, ClassifyOptions, TopicFlags, KafkaFlags, TopicLayout {
  host: string;
  port: number;
}

export const command = defineCommand({
  name: "serve",
  description: "serve the HTTP API and the web page",
  flags: [
    operatorFlag("--host <address>", "any but loopback needs PAPERSORT_TOKEN[_FILE]")
      .argParser(nonEmpty)
      .default("127.0.0.1"),
    operatorFlag("--port <n>", "0 takes a free one").argParser(wholeNumber(0, 65535)).default(8080),
    operatorFlag("--model <file|name>", "answer with a saved model, or: fields, disciplines"),
    stateFlag(),
    // Evidence is asked for by request.
    classifyFlags().filter((flag) => flag.name() !== "explain"),
    startFlags(),
    settingsFlags(),
    topicFlags(),
    kafkaFlags(),
    layoutFlags(),
  ],
  examples: [
    "papersort serve",
    "PAPERSORT_TOKEN=$(openssl rand -hex 32) papersort serve --host 0.0.0.0 --brokers kafka:9092",
  ],
}).action(serve);

async function serve(flags: Flags, self: Command) {
  const signal = stopSignal();
  const kafka = chosenKafka(flags, self);
  // From the environment, they are meant for the services that share it.
  const isTyped = (name: string) => self.getOptionValueSource(name) === "cli";
  if (kafka && ["labels", "from"].some(isTyped)) refuseStartFlags(flags);
  if (flags.labels) (await import("../start-notes.js")).warnOfUnknownLabels(flags, []);
  const { runGateway } = await import("../../gateway/server.js");
  await runGateway({
    host: flags.host,
    port: flags.port,
    token: optionalSecret("PAPERSORT_TOKEN"),
    openBackend: await chooseBackend(flags, kafka),
    standIn: await chooseStandIn(kafka ? undefined : flags.model, flags),
    classify: classifyOptions(flags),
    log: await createLog("warn", withFlags),
    signal,
    onListening(url, { source, name }) {
      if (source === "starter") {
        note(
          `Nothing is learned yet, so the starter model \`${name}\` answers until something is.`,
        );
      }
      note(`Serving on ${url}`);
    },
  });
}

async function chooseBackend(flags: Flags, kafka?: KafkaOptions): Promise<OpenBackend> {
  if (kafka) {
    const requested = requestedSettings(flags);
    const { partitions, replication } = flags;
    const { kafkaBackend } = await import("../../gateway/backends/kafka.js");
    return kafkaBackend({ kafka, layout: { partitions, replication }, requested });
  }
  const { embeddedBackend } = await import("../../gateway/backends/embedded.js");
  return embeddedBackend(stateOptions(flags), streamSettings(flags));
}

async function chooseStandIn(name: string | undefined, flags: Flags): Promise<StandIn | undefined> {
  const { loadStandIn } = await import("../../pipeline/engine/models.js");
  if (name !== undefined) return loadStandIn(name, requestedSettings(flags), flags.labels);
  try {
    // The settings are meant for the state, so the starter need not share them.
    return await loadStandIn(undefined);
  } catch (error) {
    note(`There is no starter model to fall back on. ${messageOf(error)}`);
    return undefined;
  }
}
