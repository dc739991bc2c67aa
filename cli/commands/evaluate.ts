import { Option } from "commander";
import { METHODS, type Method } from "../../services/classifier/options.js";
import { newSettings } from "../../shared/settings.js";
import {
  defineCommand,
  jsonFlag,
  minConfidenceFlag,
  type ReadingFlags,
  readingFlags,
  requestedSettings,
  type SettingsFlags,
  settingsFlags,
} from "../flags.js";
import { listOf, numberBetween } from "../parsers.js";

interface Flags extends SettingsFlags, ReadingFlags {
  test?: string;
  split: number;
  method?: Method[];
  minConfidence?: number;
  json?: boolean;
}

export const command = defineCommand({
  name: "evaluate",
  description: "learn and test in memory, and print the scores",
  flags: [
    new Option("--test <file>", "the papers to test on").conflicts("split"),
    new Option("--split <share>", "without --test, the share to learn from")
      .argParser(numberBetween(0.01, 0.99))
      .default(0.6),
    new Option("--method <names>", `any of ${METHODS.join(",")}; default: all`).argParser(
      listOf(METHODS),
    ),
    minConfidenceFlag(),
    jsonFlag(),
    settingsFlags(),
    readingFlags(),
  ],
  examples: ["papersort evaluate train.jsonl --test test.jsonl --method blend,paper"],
})
  .argument("[files...]", "labelled papers; default: standard input")
  .action(evaluateFiles);

async function evaluateFiles(files: string[], flags: Flags) {
  const { readLabelled, splitById } = await import("../../analysis/corpus.js");
  const { evaluate } = await import("../../analysis/evaluate.js");
  const { describeEvaluation } = await import("../output/evaluation.js");
  const { print, printJson } = await import("../output/stdout.js");
  const { withReporter } = await import("../reporter.js");
  const settings = newSettings(requestedSettings(flags));
  const trainFiles = files.length > 0 ? files : ["-"];

  await withReporter(
    [...trainFiles, ...(flags.test ? [flags.test] : [])],
    flags,
    async (reporter) => {
      const read = (paths: string[]) =>
        readLabelled({ ...reporter.input, paths }, settings, (batch) => reporter.addBatch(batch));
      const papers = await read(trainFiles);
      const { train, test } = flags.test
        ? { train: papers, test: await read([flags.test]) }
        : splitById(papers, flags.split);
      if (reporter.input.signal?.aborted) return;
      reporter.showStep("Learning and testing");
      const { method: methods = [...METHODS], minConfidence } = flags;
      const evaluation = evaluate(train, test, { settings, methods, minConfidence });
      await (flags.json ? printJson(evaluation) : print(describeEvaluation(evaluation)));
    },
  );
}
