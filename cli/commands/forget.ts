import { Option } from "commander";
import { defineCommand, quietFlag, type StateFlags, stateFlag } from "../flags.js";
import { note } from "../output/progress.js";
import { counted } from "../output/text.js";

interface Flags extends StateFlags {
  idPrefix?: string;
  quiet?: boolean;
}

export const command = defineCommand({
  name: "forget",
  description: "retract papers, as if they had never been learned",
  flags: [
    stateFlag(),
    new Option("--id-prefix <text>", "the prefix that the papers were learned under"),
    quietFlag(),
  ],
  examples: ["papersort forget W1 1612.05936"],
})
  .argument("<ids...>", "the papers' ids")
  .action(forget);

async function forget(givenIds: string[], flags: Flags) {
  const { normaliseId } = await import("../../services/ingest/formats/record.js");
  const { withState } = await import("../../pipeline/embedded/state.js");
  const ids = [...new Set(givenIds.map((id) => normaliseId(id, { idPrefix: flags.idPrefix })))];
  const effects = await withState(flags.state, {}, (state) =>
    state.learn(ids.map((id) => ({ type: "retraction", id }))),
  );
  if (flags.quiet) return;
  const unknown = ids.filter((_, i) => effects[i] === "unknown");
  for (const id of unknown) note(`${id} is not among the papers learned in ${flags.state}.`);
  note(`Forgot ${counted(ids.length - unknown.length, "paper")}.`);
}
