import { type Command, Option } from "commander";
import { type ClassifyOptions, METHODS } from "../../services/classifier/options.js";
import { PapersortError } from "../../shared/errors.js";
import {
  classifyFlags,
  classifyOptions,
  defineCommand,
  type OutputFlags,
  operatorFlag,
  outputFlags,
  type ReadingFlags,
  readingFlags,
  readOptions,
  settingsFlags,
  stateFlag,
} from "../flags.js";
import { chosenKafka, type KafkaFlags, kafkaFlags } from "../kafka-flags.js";
import type { ModelFlags } from "../model-source.js";
import { nonEmpty } from "../parsers.js";

type Flags = ModelFlags &
  KafkaFlags &
  ReadingFlags &
  ClassifyOptions &
  OutputFlags & { title?: string };

export const command = defineCommand({
  name: "classify",
  description: "label papers, and change nothing",
  flags: [
    new Option("--title <text>", "label this title instead of files").argParser(nonEmpty),
    operatorFlag("--model <file|name>", "a saved model, or a starter: fields, disciplines"),
    stateFlag(),
    classifyFlags(),
    settingsFlags(),
    readingFlags(),
    outputFlags(),
    kafkaFlags(),
  ],
  examples: [
    'papersort classify --title "Quark masses from lattice QCD" --explain',
    "papersort classify new.csv --format csv > labels.csv",
  ],
})
  .argument("[files...]", "files or folders; default: standard input")
  .action(classify);

async function classify(files: string[], flags: Flags, self: Command) {
  if (flags.title !== undefined && files.length > 0) {
    throw new PapersortError("usage", "Give either --title or files, not both.");
  }
  if (files.length > 0) {
    const { ANSWERS_THREAD, prepareJobs } = await import("../../pipeline/reading/jobs.js");
    await prepareJobs(ANSWERS_THREAD, files, flags.jobs);
  }
  const [{ chooseModel, isBatchModel }, { answerWriter }, { classifyInput, classifyTitle }] =
    await Promise.all([
      import("../model-source.js"),
      import("../output/answers.js"),
      import("../../pipeline/reading/answers.js"),
    ]);
  if (flags.model !== undefined && (await isBatchModel(flags.model))) {
    const { classifyByBatchModel } = await import("../classify-batch.js");
    return classifyByBatchModel(flags.model, files, flags);
  }
  const isStateNamed = self.getOptionValueSource("state") !== "default";
  const { model, method } = await chooseModel(flags, isStateNamed, chosenKafka(flags, self));
  const options = classifyOptions(flags);
  options.method ??= METHODS.find((known) => known === method);
  const write = await answerWriter(flags);

  if (flags.title !== undefined) {
    return write([classifyTitle(flags.title, readOptions(flags), model, options)]);
  }
  const { withReporter } = await import("../reporter.js");
  await withReporter(files, flags, async (reporter) => {
    reporter.modelLabels = new Set(model.counts.labels.list().map(({ key }) => key));
    for await (const batch of classifyInput(reporter.input, model, options)) {
      await write(batch.items);
      reporter.addAnswers(batch.items);
      reporter.addBatch(batch);
    }
  });
}
