import type { Evaluation, Result } from "../../analysis/evaluate.js";
import { asFlags, type TuningMetric } from "../../analysis/options.js";
import type { Candidate } from "../../analysis/tune.js";
import { labelsShown } from "../../shared/text/labels-shown.js";
import { type Alignment, formatTable, WIDEST_LABEL } from "./table.js";
import { counted, formatCount } from "./text.js";

export interface Tuning extends Evaluation {
  folds: number;
  metric: TuningMetric;
  candidates: Candidate[];
  best: Candidate;
}

/** Each method's scores by label, then the methods side by side. */
export function describeEvaluation(evaluation: Evaluation): string {
  const { test, results } = evaluation;
  if (test === 0) return sizes(evaluation);
  return [
    sizes(evaluation),
    ...results.map(byLabel),
    sideBySide(results),
    ...ofSets(results),
    ...ofLevels(results),
  ].join("\n");
}

export function describeTuning(tuning: Tuning): string {
  const { folds, metric, candidates, best, train, results } = tuning;
  const grid = table(
    ["method", "weighting", "cost", "select", "min-df", "balance", "iterations", metric, "sd"],
    candidates.map((candidate) => [
      candidate.method,
      candidate.weighting,
      String(candidate.cost),
      String(candidate.select ?? "all"),
      String(candidate.minDf),
      candidate.balance ? "yes" : "no",
      String(candidate.iterations),
      candidate.mean.toFixed(4),
      candidate.deviation.toFixed(4),
    ]),
  );
  return [
    `Cross-validated in ${folds} folds of ${counted(train, "training paper")}.\n`,
    grid,
    `Best: ${asFlags(best)}\n${sizes(tuning)}`,
    sideBySide(results),
  ].join("\n");
}

/** What makes the scores mean less than they seem to, one sentence each. */
export function warningsOf({ test, overlap, results }: Evaluation): string[] {
  const some = (count: number, singular: string, plural: string) =>
    `${formatCount(count)} of ${counted(test, "test paper")} ${count === 1 ? singular : plural}`;
  const { alsoInTrain, duplicates, unseenLabel } = overlap;
  const warnings = [
    alsoInTrain > 0 &&
      `${formatCount(alsoInTrain)} of ${counted(test + alsoInTrain, "test paper")} ${alsoInTrain === 1 ? "is" : "are"} also among the training papers, and left out of the scores.`,
    duplicates > 0 &&
      `${some(duplicates, "repeats", "repeat")} another under a different id, and each copy is scored; give copies one id to count them once.`,
    unseenLabel > 0 &&
      `${some(unseenLabel, "has", "have")} a label that no training paper has, so no method can get them right.`,
    ...results.map(
      ({ method, options }) =>
        options?.converged === false &&
        `${method} had not converged after ${counted(options.iterations, "iteration")}; raise --iterations, or lower --cost.`,
    ),
  ];
  return warnings.filter((warning) => warning !== false);
}

function sizes({ train, test }: Evaluation): string {
  return `Learned ${counted(train, "paper")} and tested on ${formatCount(test)}.\n`;
}

function byLabel({ method, labels }: Result): string {
  const count = labelsShown(labels.length);
  const isCut = count < labels.length;
  const shown = isCut ? labels.toSorted((a, b) => b.support - a.support).slice(0, count) : labels;
  const text = table(
    [method, "precision", "recall", "F1", "support"],
    shown.map(({ label, precision, recall, f1, support }) => [
      label,
      ...[precision, recall, f1].map(score),
      formatCount(support),
    ]),
  );
  return isCut
    ? `${text}… the largest of ${counted(labels.length, "label")}; --json lists all.\n`
    : text;
}

function ofSets(results: Result[]): string[] {
  if (results[0]!.microF1 === undefined) return [];
  const rows = results.map(({ method, precisionAt1, ndcgAt5, microF1 }) => [
    method,
    ...[precisionAt1!, ndcgAt5!, microF1!].map(score),
  ]);
  return [table(["sets", "precision at 1", "nDCG at 5", "micro F1"], rows)];
}

function ofLevels(results: Result[]): string[] {
  const rows = results.flatMap(({ method, levels = [] }) =>
    levels.map(({ level, papers, accuracy, confidence }) => [
      method,
      String(level),
      formatCount(papers),
      ...[accuracy, confidence].map(score),
    ]),
  );
  if (rows.length === 0) return [];
  return [table(["paths", "level", "papers", "accuracy", "mean confidence"], rows)];
}

function sideBySide(results: Result[]): string {
  return table(
    ["method", "accuracy", "any label", "coverage", "macro F1", "weighted F1", "ECE"],
    results.map(({ method, accuracy, anyLabelAccuracy, coverage, macroF1, weightedF1, ece }) => [
      method,
      ...[accuracy, anyLabelAccuracy, coverage, macroF1, weightedF1, ece].map(score),
    ]),
  );
}

function table(heading: string[], rows: string[][]): string {
  const alignments = heading.map((_, column): Alignment => (column === 0 ? "left" : "right"));
  return formatTable([heading, ...rows], alignments, WIDEST_LABEL);
}

function score(value: number): string {
  return value.toFixed(3);
}
