import { Option } from "commander";
import { defineCommand, quietFlag, type StateFlags, stateFlag } from "../flags.js";
import { note } from "../output/progress.js";
import { counted } from "../output/text.js";
import { wholeNumber } from "../parsers.js";

export const command = defineCommand({
  name: "save",
  description: "write the model as one portable file",
  flags: [
    stateFlag(),
    new Option("--min-count <n>", "leave out features seen in fewer papers")
      .argParser(wholeNumber(1))
      .default(1),
    quietFlag(),
  ],
  examples: ["papersort save library.model --min-count 2"],
})
  .argument("<file>", "where to write it")
  .action(save);

async function save(file: string, flags: StateFlags & { minCount: number; quiet?: boolean }) {
  const { saveState } = await import("../../pipeline/engine/save.js");
  const { counts, bytes } = await saveState(flags.state, file, flags.minCount);
  if (flags.quiet) return;
  const contents = `${counted(counts.features, "feature")} of ${counted(counts.papers, "paper")}`;
  note(`Saved ${contents} to ${file} (${counted(bytes, "byte")}).`);
}
