import { Option } from "commander";
import type { EmbeddedFlags } from "../backfill/embedded.js";
import { clustersFlags } from "../cluster-flags.js";
import {
  classifyFlags,
  defineCommand,
  operatorFlag,
  outputFlags,
  readingFlags,
  settingsFlags,
  stateFlag,
} from "../flags.js";
import { wholeNumber } from "../parsers.js";

export const command = defineCommand({
  name: "backfill",
  description: "replay history: learn every labelled paper, then label the others",
  flags: [
    new Option("--step <name>", "only this step; default: both").choices(["learn", "label"]),
    operatorFlag("--rate <n>", "records a second, at most").argParser(wholeNumber(1)),
    new Option("--restart", "read the files from their start, even if replayed before"),
    stateFlag(),
    classifyFlags(),
    clustersFlags(),
    settingsFlags(),
    readingFlags(),
    outputFlags(),
  ],
  examples: ["papersort backfill mag_papers_*.zip --lang en >> labels.jsonl"],
})
  .argument("[files...]", "files or folders, or - for standard input")
  .action(backfill);

async function backfill(files: string[], flags: EmbeddedFlags) {
  const { backfillEmbedded } = await import("../backfill/embedded.js");
  await backfillEmbedded(files, flags);
}
