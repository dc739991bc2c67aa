import { Classifier } from "../services/classifier/classifier.js";
import type { Method } from "../services/classifier/options.js";
import { PapersortError } from "../shared/errors.js";
import type { PaperFeatures } from "../shared/features.js";
import type { FeatureSettings } from "../shared/settings.js";
import { learnInMemory } from "./corpus.js";
import { type Scores, scorePredictions } from "./metrics.js";

export interface Evaluation {
  /** Numbers of papers. */
  train: number;
  test: number;
  results: ({ method: string } & Scores)[];
}

export interface EvaluateOptions {
  settings: FeatureSettings;
  methods: Method[];
  minConfidence?: number;
}

/** Learns `train` in memory, and scores each method on `test`. */
export function evaluate(
  train: PaperFeatures[],
  test: PaperFeatures[],
  { settings, methods, minConfidence }: EvaluateOptions,
): Evaluation {
  if (train.length === 0 || test.length === 0) {
    throw new PapersortError(
      "input",
      `There are no labelled papers to ${train.length === 0 ? "learn from" : "test on"}; give more papers, or name the labels' column with --label-column.`,
    );
  }
  const model = learnInMemory(train, settings);
  const results = methods.map((method) => {
    const classifier = new Classifier(model, { method, minConfidence, top: 1 });
    const predictions = test.map((paper) => {
      const { label, confidence } = classifier.classify(paper);
      return { given: paper.labels, label, confidence };
    });
    return { method, ...scorePredictions(predictions) };
  });
  return { train: train.length, test: test.length, results };
}
