import { type Command, Option } from "commander";
import { STEPS } from "../../pipeline/backfill/watcher.js";
import { PapersortError } from "../../shared/errors.js";
import type { Flags } from "../backfill/backfilling.js";
import { clustersFlags } from "../cluster-flags.js";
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
import { chosenKafka, type KafkaFlags, kafkaFlags, layoutFlags } from "../kafka-flags.js";
import { wholeNumber } from "../parsers.js";

/** On Kafka, the services do this work, under their own flags. */
const EMBEDDED_ONLY = [...startFlags(), ...classifyFlags(), ...clustersFlags()];

export const command = defineCommand({
  name: "backfill",
  description: "replay history: learn every labelled paper, then label the others",
  flags: [
    new Option("--step <name>", "only this step; default: both").choices(STEPS),
    operatorFlag("--rate <n>", "records a second, at most").argParser(wholeNumber(1)),
    new Option("--restart", "read the files from their start, even if replayed before"),
    stateFlag(),
    kafkaFlags(),
    layoutFlags(),
    EMBEDDED_ONLY,
    settingsFlags(),
    readingFlags(),
    outputFlags(),
  ],
  examples: [
    "papersort backfill mag_papers_*.zip --lang en >> labels.jsonl",
    "papersort backfill mag_papers_0.zip --brokers kafka:9092 --step learn",
    "papersort backfill --brokers kafka:9092   # relabel all that is held",
  ],
})
  .argument("[files...]", "files or folders, or - for standard input")
  .action(backfill);

async function backfill(files: string[], flags: Flags & KafkaFlags, self: Command) {
  const kafka = chosenKafka(flags, self);
  const { backfillEmbedded, backfillOnKafka } = await import("../backfill/backfilling.js");
  if (!kafka) return backfillEmbedded(files, flags);
  const idle = EMBEDDED_ONLY.find(
    (flag) => self.getOptionValueSource(flag.attributeName()) === "cli",
  );
  if (idle) {
    throw new PapersortError(
      "usage",
      `${idle.long} has no effect with --brokers, where the services label and cluster; leave it out.`,
    );
  }
  await backfillOnKafka(files, kafka, flags);
}
