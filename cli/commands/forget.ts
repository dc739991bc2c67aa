import { Option } from "commander";
import { clustersFlag } from "../cluster-flags.js";
import { defineCommand, quietFlag, type StateFlags, stateFlag } from "../flags.js";
import { note } from "../output/progress.js";
import { counted } from "../output/text.js";

interface Flags extends StateFlags {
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
  ],
  examples: ["papersort forget W1 1612.05936"],
})
  .argument("<ids...>", "the papers' ids")
  .action(forget);

async function forget(givenIds: string[], flags: Flags) {
  const { normaliseId } = await import("../../services/ingest/formats/record.js");
  const { withState } = await import("../../pipeline/embedded/state.js");
  const { forgetTitles } = await import("../../pipeline/clusters/embedded.js");
  const ids = [...new Set(givenIds.map((id) => normaliseId(id, { idPrefix: flags.idPrefix })))];
  const unknown = await withState(flags.state, {}, async (state) => {
    const effects = await state.learn(ids.map((id) => ({ type: "retraction", id })));
    const clustered = await forgetTitles(flags.state, ids, flags.clusters);
    return ids.filter((id, i) => effects[i] === "unknown" && !clustered.has(id));
  });
  if (flags.quiet) return;
  for (const id of unknown) note(`${id} is not among the papers learned in ${flags.state}.`);
  note(`Forgot ${counted(ids.length - unknown.length, "paper")}.`);
}
