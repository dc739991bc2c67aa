import { METHODS } from "../services/classifier/options.js";
import { checkBatchPapers } from "./batch/fit.js";
import { requirePapers } from "./corpus.js";
import { type Learned, Learner, type LearnOptions } from "./learner.js";
import { type Prediction, type Scores, scorePredictions, withMinConfidence } from "./metrics.js";
import { type AnyMethod, isBatchMethod } from "./options.js";
import { measureOverlap, type Overlap, unlearned } from "./overlap.js";
import type { CorpusPaper } from "./papers.js";

export interface Result extends Scores {
  method: AnyMethod;
  options?: Learned["options"];
}

export interface Evaluation {
  /** Numbers of papers. */
  train: number;
  test: number;
  results: Result[];
  overlap: Overlap;
}

/** One method's model, and what it said of each test paper before any `minConfidence`. */
export interface Trial {
  method: AnyMethod;
  model: Learned;
  predictions: Prediction[];
}

export interface EvaluateOptions extends LearnOptions {
  /** By default those that use the counts, or `blend` alone if there are none. */
  methods?: readonly AnyMethod[];
  minConfidence?: number;
  onStep?(step: string): void;
  onTrial?(trial: Trial): void;
}

/** Learns `train` in memory, and scores each method on those papers `offered` that are new to it. */
export function evaluate(
  train: readonly CorpusPaper[],
  offered: readonly CorpusPaper[],
  options: EvaluateOptions,
): Evaluation {
  const { declared = [], pretrained } = options.start ?? {};
  const known = [...declared.map(({ label }) => label), ...(pretrained?.labels ?? [])];
  const hasCounts = train.length > 0 || pretrained !== undefined;
  const methods: readonly AnyMethod[] = options.methods ?? (hasCounts ? METHODS : ["blend"]);
  if (known.length === 0) requirePapers(train, "learn from");
  if (methods.some(isBatchMethod)) checkBatchPapers(train);
  requirePapers(offered, "test on");
  const test = unlearned(train, offered, pretrained?.roll);
  const learner = new Learner(train, options);
  const results = methods.map((method): Result => {
    options.onStep?.(`Learning and testing ${method}`);
    const model = learner.learn(method);
    const predictions = model.predict(test);
    options.onTrial?.({ method, model, predictions });
    const scores = scorePredictions(withMinConfidence(predictions, options.minConfidence));
    return { method, ...scores, ...(model.options && { options: model.options }) };
  });
  const alsoInTrain = offered.length - test.length;
  const overlap = { alsoInTrain, ...measureOverlap(train, test, options.settings, known) };
  return { train: train.length, test: test.length, results, overlap };
}
