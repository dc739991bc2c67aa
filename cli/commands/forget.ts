import { type Command, Option } from "commander";
import type { KafkaOptions } from "../../shared/kafka/deployment/options.js";
import { clustersFlag } from "../cluster-flags.js";
import { defineCommand, quietFlag, type StateFlags, stateFlag } from "../flags.js";
import { commandClient } from "../kafka-client.js";
import { chosenKafka, type KafkaFlags, kafkaFlags } from "../kafka-flags.js";
import { note } from "../output/progress.js";
import { counted } from "../output/text.js";

interface Flags extends StateFlags, KafkaFlags {
  idPrefix?: string;
  clusters?: string;
  quiet?: boolean;
}

export const command = defineCommand({
  name: "forget",
  description: "retract papers, as if they had never been learned",
  flags: [
    stateFlag(),
    new Option("--id-prefix <text>", "the prefix that the papers were learned under"),
    clustersFlag("append the retractions to this file of cluster events"),
    quietFlag(),
    kafkaFlags(),
  ],
  examples: ["papersort forget W1 1612.05936"],
})
  .argument("<ids...>", "the papers' ids")
  .action(forget);

async function forget(givenIds: string[], flags: Flags, self: Command) {
  const { normaliseId } = await import("../../services/ingest/formats/record.js");
  const ids = [...new Set(givenIds.map((id) => normaliseId(id, { idPrefix: flags.idPrefix })))];
  const kafka = chosenKafka(flags, self);
  if (kafka) return forgetOnKafka(kafka, ids, flags);
  const { Engine } = await import("../../pipeline/engine/engine.js");
  const topics = { file: flags.clusters };
  const unknown = await Engine.use({ state: flags.state }, { topics }, (engine) =>
    engine.forget(ids),
  );
  if (flags.quiet) return;
  for (const id of unknown) note(`${id} is not among the papers learned in ${flags.state}.`);
  note(`Forgot ${counted(ids.length - unknown.length, "paper")}.`);
}

async function forgetOnKafka(kafka: KafkaOptions, ids: string[], flags: Flags) {
  const { publishRetractions } = await import("../../pipeline/kafka/publish-input.js");
  await publishRetractions(commandClient(kafka), ids);
  if (!flags.quiet) note(`Published ${counted(ids.length, "retraction")}.`);
}
