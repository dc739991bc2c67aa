import type { Command } from "commander";
import { PapersortError } from "../../shared/errors.js";
import { defineCommand, quietFlag, type StateFlags, stateFlag } from "../flags.js";
import { chosenKafka, type KafkaFlags, kafkaFlags } from "../kafka-flags.js";
import { note } from "../output/progress.js";
import { counted } from "../output/text.js";

export const command = defineCommand({
  name: "rename",
  description: "rename a label, or merge it into another",
  // Kafka's flags are taken only to say what to do there.
  flags: [stateFlag(), quietFlag(), kafkaFlags().map((flag) => flag.hideHelp())],
  examples: ['papersort rename "Comp Sci" "Computer science"'],
})
  .argument("<old>", "a label of the state")
  .argument("<new>", "its new name, or the label to merge it into")
  .action(rename);

type Flags = StateFlags & KafkaFlags & { quiet?: boolean };

async function rename(old: string, name: string, flags: Flags, self: Command) {
  if (chosenKafka(flags, self)) {
    throw new PapersortError(
      "usage",
      "On Kafka the papers topic is the record of every label, so a label cannot be renamed in place; `papersort publish` its papers again, under the same ids and with the new label, and each replaces its old self.",
    );
  }
  const [{ Engine }, { Store }, { noState }] = await Promise.all([
    import("../../pipeline/engine/engine.js"),
    import("../../shared/store/store.js"),
    import("../../shared/store/store-errors.js"),
  ]);
  if (!Store.exists(flags.state)) throw noState(flags.state, "run `papersort learn`");
  const { papers, merged } = await Engine.use({ state: flags.state }, {}, (engine) =>
    engine.rename(old, name),
  );
  if (flags.quiet) return;
  const what = merged ? `Merged "${old}" into "${name}"` : `Renamed "${old}" to "${name}"`;
  note(`${what}: ${counted(papers, "paper")}.`);
}
