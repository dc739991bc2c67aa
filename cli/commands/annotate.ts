import { type Command, Option } from "commander";
import type { AnnotateFlags } from "../annotating.js";
import {
  classifyFlags,
  defineCommand,
  operatorFlag,
  readingFlags,
  settingsFlags,
  startFlags,
  stateFlag,
} from "../flags.js";
import { chosenKafka, type KafkaFlags, kafkaFlags } from "../kafka-flags.js";
import { nonEmpty } from "../parsers.js";

export const command = defineCommand({
  name: "annotate",
  description: "give a file back as it is, with each paper's label added",
  flags: [
    new Option(
      "--output <file>",
      "write there, or over the input; default: standard output",
    ).argParser(nonEmpty),
    new Option("--with-topics", "also cluster the file, and add each paper's topic"),
    operatorFlag("--model <file|name>", "a saved model, or a starter: fields, disciplines"),
    stateFlag(),
    startFlags(),
    classifyFlags().filter((flag) => ["method", "min-confidence"].includes(flag.name())),
    settingsFlags(),
    readingFlags(),
    kafkaFlags(),
  ],
  examples: [
    "papersort annotate catalogue.xlsx --label-column Subject --output sorted.xlsx",
    "papersort annotate library.bib --with-topics > tagged.bib",
  ],
})
  .argument("<file>", "CSV, TSV, xlsx, JSON Lines, BibTeX or RIS")
  .action(annotate);

async function annotate(file: string, flags: AnnotateFlags & KafkaFlags, self: Command) {
  const { annotateAndWrite } = await import("../annotating.js");
  const isStateNamed = self.getOptionValueSource("state") !== "default";
  await annotateAndWrite(file, flags, isStateNamed, chosenKafka(flags, self));
}
