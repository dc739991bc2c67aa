import { splitById } from "../corpus.js";
import type { EvaluateOptions, Trial } from "../evaluate.js";
import { Learner } from "../learner.js";
import {
  accuracyOf,
  type CalibrationBin,
  calibrationBins,
  isRight,
  type Prediction,
} from "../metrics.js";
import type { CorpusPaper } from "../papers.js";

/** What answering only from some confidence upward gives. */
export interface Cut {
  confidence: number;
  coverage: number;
  /** Among the answered papers. */
  accuracy: number;
}

/** All that the report shows beyond the scores. None of it depends on `minConfidence`. */
export interface Findings {
  methods: { reliability: CalibrationBin[]; cuts: Cut[] }[];
  /** Here and below, `accuracies` are in the order of the methods. */
  learning: { tested: number; points: { papers: number; accuracies: number[] }[] };
  byFields: { fields: string; papers: number; accuracies: number[] }[];
}

const CURVE_SHARES = [1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2];
const FEWEST_CURVE_PAPERS = 5;
const MOST_CURVE_TESTS = 10_000;
/** Not the seed of `--split`, under which all training papers lie on one side. */
const CURVE_SEED = 0x63757276;

export function gatherFindings(
  train: readonly CorpusPaper[],
  test: readonly CorpusPaper[],
  trials: readonly Trial[],
  options: EvaluateOptions,
): Findings {
  const accuraciesOn = (rows: number[]) =>
    trials.map(({ predictions }) => accuracyOf(rows.map((row) => predictions[row]!)));

  const groups = new Map<string, number[]>();
  for (const [row, { fields }] of test.entries()) {
    if (!groups.get(fields)?.push(row)) groups.set(fields, [row]);
  }
  const byFields = [...groups]
    .map(([fields, rows]) => ({ fields, papers: rows.length, accuracies: accuraciesOn(rows) }))
    .sort((a, b) => b.papers - a.papers);

  const numbered = test.map(({ id }, row) => ({ id, row }));
  const sampled = splitById(numbered, MOST_CURVE_TESTS / test.length, CURVE_SEED + 1).train;
  const rows = sampled.map(({ row }) => row);
  const sample = rows.map((row) => test[row]!);
  const points = [
    ...learningCurve(train, sample, trials, options),
    { papers: train.length, accuracies: accuraciesOn(rows) },
  ];

  const methods = trials.map(({ predictions }) => ({
    reliability: calibrationBins(predictions),
    cuts: cutsOf(predictions),
  }));
  return { methods, learning: { tested: rows.length, points }, byFields };
}

/** Each share holds the smaller ones, and is learned afresh. */
function learningCurve(
  train: readonly CorpusPaper[],
  test: readonly CorpusPaper[],
  trials: readonly Trial[],
  options: EvaluateOptions,
): Findings["learning"]["points"] {
  return CURVE_SHARES.flatMap((share) => {
    const papers = splitById(train, share, CURVE_SEED).train;
    if (papers.length < FEWEST_CURVE_PAPERS) return [];
    options.onStep?.(`Learning curve: 1/${1 / share} of the papers`);
    const learner = new Learner(papers, options);
    const accuracies = trials.map(({ method }) =>
      accuracyOf(learner.learn(method, false).predict(test)),
    );
    return [{ papers: papers.length, accuracies }];
  });
}

/** One cut for each distinct confidence, highest first: no threshold can part equal ones. */
export function cutsOf(predictions: readonly Prediction[]): Cut[] {
  const answered = predictions
    .filter(({ label }) => label !== null)
    .sort((a, b) => b.confidence - a.confidence);
  const cuts: Cut[] = [];
  let right = 0;
  for (const [i, prediction] of answered.entries()) {
    const { confidence } = prediction;
    right += Number(isRight(prediction));
    if (confidence === answered[i + 1]?.confidence) continue;
    cuts.push({ confidence, coverage: (i + 1) / predictions.length, accuracy: right / (i + 1) });
  }
  return cuts;
}
