import { Option } from "commander";
import {
  BATCH_METHODS,
  type BatchMethod,
  type TermOptions,
  TUNING_METRICS,
  type TuningMetric,
  WEIGHTINGS,
  type Weighting,
} from "../../analysis/options.js";
import { writeWholeFile } from "../../shared/files.js";
import { newSettings } from "../../shared/settings.js";
import {
  featuresFlag,
  parseCost,
  type SplitFlags,
  several,
  splitFlags,
  stopWordsFlag,
} from "../analysis-flags.js";
import {
  defineCommand,
  inGroup,
  jsonFlags,
  type ReadingFlags,
  readingFlags,
  requestedSettings,
  type SettingsFlags,
  settingsFlags,
} from "../flags.js";
import { note } from "../output/progress.js";
import { listOf, wholeNumber } from "../parsers.js";

interface Flags extends SettingsFlags, ReadingFlags, SplitFlags, TermOptions {
  method?: BatchMethod[];
  weighting?: Weighting[];
  cost?: number[];
  select?: (number | null)[];
  minDf?: number[];
  iterations?: number[];
  balance?: true | ("yes" | "no")[];
  folds: number;
  metric: TuningMetric;
  save?: string;
  json?: boolean;
}

const counts = several(wholeNumber(1));

export const command = defineCommand({
  name: "tune",
  description: "choose options for logistic or svm by cross-validation, then test once",
  flags: [
    splitFlags(),
    new Option("--folds <k>", "parts of the training papers")
      .argParser(wholeNumber(2, 100))
      .default(3),
    new Option("--metric <name>", "what to choose by").choices(TUNING_METRICS).default("accuracy"),
    featuresFlag("words"),
    stopWordsFlag(),
    new Option("--save <file>", "keep the best model there, for classify --model"),
    jsonFlags(),
    inGroup("The grid (values with commas)", [
      new Option("--method <names>", "logistic, svm; default svm").argParser(listOf(BATCH_METHODS)),
      new Option("--weighting <names>", "default tfidf,tf").argParser(listOf(WEIGHTINGS)),
      new Option(
        "-C, --cost <values>",
        "inverse regularisation; default 0.1,0.3,1,3 for svm, 1,10,100 for logistic",
      ).argParser(several(parseCost)),
      new Option("--select <counts>", "terms to keep by chi-square; default all").argParser(
        several((text) => (text.trim() === "all" ? null : wholeNumber(1)(text))),
      ),
      new Option("--min-df <counts>", "papers that a term needs; default 1").argParser(counts),
      new Option("--balance [answers]", "yes, no; default no").argParser(listOf(["yes", "no"])),
      new Option("--iterations <counts>", "the most passes; default 100").argParser(counts),
    ]),
    // These methods learn one label a paper.
    settingsFlags().filter((flag) => flag.name() !== "multi-label"),
    readingFlags(),
  ],
  examples: [
    "papersort tune train.jsonl --test test.jsonl --save best.model",
    "papersort tune papers.csv --method svm,logistic --select 500,2000,all --metric macroF1",
  ],
})
  .argument("[files...]", "labelled papers; default: standard input")
  .action(tune);

async function tune(files: string[], flags: Flags) {
  const { evaluate } = await import("../../analysis/evaluate.js");
  const { crossValidate, expandGrid } = await import("../../analysis/tune.js");
  const { termSettingsOf, trainAndTest } = await import("../../analysis/setup.js");
  const { withCorpus } = await import("../corpus.js");
  const { describeTuning, warningsOf } = await import("../output/evaluation.js");
  const { print, printJson } = await import("../output/stdout.js");
  const { method, weighting, cost, select, minDf, iterations, folds, metric, jobs } = flags;
  const balance = flags.balance === true ? [true] : flags.balance?.map((word) => word === "yes");
  const grid = expandGrid({ method, weighting, cost, select, minDf, iterations, balance });
  const settings = newSettings(requestedSettings(flags));
  const termSettings = await termSettingsOf(flags, settings);
  const sources = flags.test ? [files, flags.test] : [files];
  const outputs = { "--save": flags.save };

  const reading = { sources, settings, forms: { terms: termSettings }, outputs };
  await withCorpus(reading, flags, async (corpora, reporter) => {
    const { train, test } = trainAndTest(corpora, flags);
    const onStep = (step: string) => reporter.showStep(step);
    const candidates = await crossValidate(train, grid, { folds, metric, jobs, onStep });
    const best = candidates[0]!;
    let modelFile: Uint8Array | undefined;
    const evaluation = evaluate(train, test, {
      settings,
      termSettings,
      methods: [best.method],
      batch: best,
      onStep,
      onTrial: ({ model }) => {
        if (flags.save !== undefined) modelFile = model.encode();
      },
    });
    const tuning = { folds, metric, candidates, best, ...evaluation };
    await (flags.json ? printJson(tuning) : print(describeTuning(tuning)));
    for (const warning of warningsOf(evaluation)) note(`Warning: ${warning}`);
    if (flags.save === undefined || !modelFile) return;
    await writeWholeFile(flags.save, modelFile);
    if (!flags.quiet) note(`Saved the best model to ${flags.save}.`);
  });
}
