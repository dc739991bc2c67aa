import { type Command, Option } from "commander";
import { PapersortError } from "../../shared/errors.js";
import type { ClassifyFlags } from "../classifying.js";
import {
  classifyFlags,
  defineCommand,
  operatorFlag,
  outputFlags,
  readingFlags,
  settingsFlags,
  startFlags,
  stateFlag,
} from "../flags.js";
import { chosenKafka, type KafkaFlags, kafkaFlags } from "../kafka-flags.js";
import { nonEmpty } from "../parsers.js";

export const command = defineCommand({
  name: "classify",
  description: "label papers, and change nothing",
  flags: [
    new Option("--title <text>", "label this title instead of files").argParser(nonEmpty),
    operatorFlag("--model <file|name>", "a saved model, or a starter: fields, disciplines"),
    stateFlag(),
    classifyFlags(),
    startFlags(),
    settingsFlags(),
    readingFlags(),
    outputFlags(),
    kafkaFlags(),
  ],
  examples: [
    'papersort classify --title "Quark masses from lattice QCD" --explain',
    "papersort classify new.csv --labels Law,Music,Physics",
    "papersort classify new.csv --format csv > labels.csv",
  ],
})
  .argument("[files...]", "files or folders; default: standard input")
  .action(classify);

async function classify(files: string[], flags: ClassifyFlags & KafkaFlags, self: Command) {
  if (flags.title !== undefined && files.length > 0) {
    throw new PapersortError("usage", "Give either --title or files, not both.");
  }
  if (files.length > 0) {
    const { ANSWERS_THREAD, prepareJobs } = await import("../../pipeline/reading/jobs.js");
    await prepareJobs(ANSWERS_THREAD, files, flags.jobs);
  }
  const { classifyAndPrint } = await import("../classifying.js");
  const isStateNamed = self.getOptionValueSource("state") !== "default";
  await classifyAndPrint(files, flags, isStateNamed, chosenKafka(flags, self));
}
