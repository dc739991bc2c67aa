import { isatty } from "node:tty";
import { type Command, Option } from "commander";
import type { Trial } from "../../analysis/evaluate.js";
import {
  ALL_METHODS,
  type AnyMethod,
  type BatchOptions,
  isBatchMethod,
  methodsNamed,
  type TermOptions,
  WEIGHTINGS,
} from "../../analysis/options.js";
import { METHODS } from "../../services/classifier/options.js";
import { PapersortError } from "../../shared/errors.js";
import { writeWholeFile } from "../../shared/files.js";
import { learnedLabels } from "../../shared/settings.js";
import {
  featuresFlag,
  parseCost,
  type SplitFlags,
  splitFlags,
  stopWordsFlag,
} from "../analysis-flags.js";
import {
  defineCommand,
  inGroup,
  jsonFlags,
  minConfidenceFlag,
  type ReadingFlags,
  readingFlags,
  requestedSettings,
  type SettingsFlags,
  type StartFlags,
  settingsFlags,
  startFlags,
} from "../flags.js";
import { note } from "../output/progress.js";
import { listOf, wholeNumber } from "../parsers.js";

interface Flags
  extends SettingsFlags,
    StartFlags,
    ReadingFlags,
    SplitFlags,
    TermOptions,
    Partial<Omit<BatchOptions, "method">> {
  method?: (AnyMethod | "all")[];
  minConfidence?: number;
  save?: string;
  report?: string;
  json?: boolean;
}

const BATCH_FLAGS = inGroup("For logistic and svm", [
  featuresFlag("words"),
  new Option("--weighting <name>", "default tfidf").choices(WEIGHTINGS),
  new Option("--select <k>", "keep the k best terms by chi-square").argParser(wholeNumber(1)),
  new Option("--min-df <n>", "drop terms that fewer papers have").argParser(wholeNumber(1)),
  stopWordsFlag(),
  new Option("--balance", "give rare labels as much weight as common ones"),
  new Option(
    "-C, --cost <c>",
    "inverse strength of the regularisation; default 10 for logistic, 0.3 for svm",
  ).argParser(parseCost),
  new Option("--iterations <n>", "the most passes; default 100").argParser(wholeNumber(1)),
]);

export const command = defineCommand({
  name: "evaluate",
  description: "learn and test in memory, and print the scores",
  flags: [
    splitFlags(),
    new Option(
      "--method <names>",
      `any of ${ALL_METHODS.join(",")}, or all; default ${METHODS.join(",")}`,
    ).argParser(listOf([...ALL_METHODS, "all"])),
    minConfidenceFlag(),
    new Option("--report <file>", "also write the comparison there, as one HTML page"),
    new Option("--save <file>", "keep the model there, for classify --model"),
    jsonFlags(),
    BATCH_FLAGS,
    startFlags(),
    settingsFlags(),
    readingFlags(),
  ],
  examples: [
    "papersort evaluate train.jsonl --test test.jsonl --method all --report report.html",
    "papersort evaluate titles.csv --label-column Field --method svm --select 2000 --save svm.model",
    "papersort evaluate --labels scheme.tsv --test test.jsonl --multi-label",
  ],
})
  .argument("[files...]", "labelled papers; default: standard input")
  .action(evaluateFiles);

async function evaluateFiles(files: string[], flags: Flags, self: Command) {
  const methods = chosenMethods(flags, self);
  const { evaluate } = await import("../../analysis/evaluate.js");
  const { modelSetupOf, termSettingsOf, trainAndTest } = await import("../../analysis/setup.js");
  const { withCorpus } = await import("../corpus.js");
  const { describeEvaluation, warningsOf } = await import("../output/evaluation.js");
  const { print, printJson } = await import("../output/stdout.js");
  const { describePassedOver } = await import("../output/summary.js");
  const { warnOfUnknownLabels } = await import("../start-notes.js");
  const { settings, start } = await modelSetupOf(requestedSettings(flags), flags);
  // With something to start from, nobody is asked to type training papers.
  const isUntrained =
    files.length === 0 && isatty(0) && !!flags.test && !!(flags.labels ?? flags.from);
  const terms = methods.some(isBatchMethod) ? await termSettingsOf(flags, settings) : undefined;
  const reading = {
    sources: [...(isUntrained ? [] : [files]), ...(flags.test ? [flags.test] : [])],
    settings,
    forms: { features: !methods.every(isBatchMethod), terms },
    outputs: { "--save": flags.save, "--report": flags.report },
  };

  await withCorpus(reading, flags, async (corpora, reporter) => {
    const { train, test } = trainAndTest(isUntrained ? [[], ...corpora] : corpora, flags);
    const learned = train.flatMap(({ labels }) => learnedLabels(labels, settings));
    warnOfUnknownLabels(flags, [...learned, ...(start.pretrained?.labels ?? [])]);
    const { method: _, ...batch } = flags;
    const onStep = (step: string) => reporter.showStep(step);
    const options = {
      settings,
      start,
      termSettings: terms,
      batch,
      methods: flags.method && methods,
      onStep,
    };
    const trials: Trial[] = [];
    const onTrial = (trial: Trial) => trials.push(trial);
    const { minConfidence } = flags;
    const evaluation = evaluate(train, test, { ...options, minConfidence, onTrial });
    await (flags.json ? printJson(evaluation) : print(describeEvaluation(evaluation)));
    const warnings = warningsOf(evaluation);
    for (const warning of warnings) note(`Warning: ${warning}`);
    if (!flags.quiet) for (const line of describePassedOver(reporter.summary)) note(line);

    if (flags.save !== undefined) {
      await writeWholeFile(flags.save, trials[0]!.model.encode());
      if (!flags.quiet) note(`Saved the ${methods[0]} model to ${flags.save}.`);
    }
    if (flags.report !== undefined && evaluation.test === 0) {
      note("No paper is left to test on, so no report was written.");
    } else if (flags.report !== undefined) {
      const { gatherFindings } = await import("../../analysis/report/findings.js");
      const { renderReport } = await import("../../analysis/report/page.js");
      const { unlearned } = await import("../../analysis/overlap.js");
      const findings = gatherFindings(
        train,
        unlearned(train, test, start.pretrained?.roll),
        trials,
        options,
      );
      const setup = { ...flags, files, settings, termSettings: terms };
      await writeWholeFile(flags.report, renderReport({ evaluation, findings, warnings, setup }));
      if (!flags.quiet) note(`Wrote the report to ${flags.report}.`);
    }
  });
}

function chosenMethods({ method, save }: Flags, self: Command): AnyMethod[] {
  const methods = methodsNamed(method);
  const idle = BATCH_FLAGS.find((flag) => self.getOptionValue(flag.attributeName()) !== undefined);
  if (idle && !methods.some(isBatchMethod)) {
    throw new PapersortError(
      "usage",
      `${idle.long} is only for logistic and svm; add one of them to --method.`,
    );
  }
  // The count methods share one model, so they can be saved together.
  if (save !== undefined && methods.length > 1 && methods.some(isBatchMethod)) {
    throw new PapersortError("usage", "--save keeps one model; name just its method in --method.");
  }
  return methods;
}
