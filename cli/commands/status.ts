import type { Command } from "commander";
import type { KafkaOptions } from "../../shared/kafka/deployment/options.js";
import { defineCommand, jsonFlags, quietFlag, type StateFlags, stateFlag } from "../flags.js";
import { commandClient } from "../kafka-client.js";
import { chosenKafka, type KafkaFlags, kafkaFlags } from "../kafka-flags.js";
import { note } from "../output/progress.js";

type Flags = StateFlags & KafkaFlags & { json?: boolean; quiet?: boolean };

export const command = defineCommand({
  name: "status",
  description: "show what has been learned",
  flags: [stateFlag(), jsonFlags(), quietFlag(), kafkaFlags()],
  examples: ["papersort status --json", "papersort status --brokers localhost:9092"],
}).action(status);

async function status(flags: Flags, self: Command) {
  const kafka = chosenKafka(flags, self);
  if (kafka) return statusOnKafka(kafka, flags);
  const { loadModel } = await import("../../pipeline/engine/load-model.js");
  const { NO_MODEL, statusOf } = await import("../../shared/model/model.js");
  const { print, printJson } = await import("../output/stdout.js");
  const { readTopics } = await import("../../pipeline/engine/topics.js");
  const { clusterStatus } = await import("../../pipeline/clusters/status.js");
  const { describeClusters } = await import("../output/clusters.js");
  const clusters = clusterStatus(await readTopics(flags.state));
  const status = statusOf(await loadModel({ state: flags.state }));
  if (status.model === NO_MODEL && !flags.quiet) note(`Nothing is learned in ${flags.state} yet.`);
  if (flags.json) return printJson({ ...status, ...clusters });
  const { describeStatus } = await import("../output/status.js");
  await print(describeStatus(status, describeClusters(clusters)));
}

async function statusOnKafka(kafka: KafkaOptions, flags: { json?: boolean }) {
  const { briefly } = await import("../../pipeline/kafka/patience.js");
  const { kafkaStatus } = await import("../../pipeline/kafka/status.js");
  const { print, printJson } = await import("../output/stdout.js");
  const status = await briefly(commandClient(kafka), kafkaStatus);
  if (flags.json) return printJson(status);
  const { describeStatus } = await import("../output/status.js");
  const { describeClusters } = await import("../output/clusters.js");
  const lags = Object.entries(status.lag).map(([service, lag]) => `${service} ${lag}`);
  const pruning = status.minCount ? [["min count", String(status.minCount)]] : [];
  const more = [...pruning, ["lag", lags.join(", ")], ...describeClusters(status)];
  await print(describeStatus(status, more));
}
