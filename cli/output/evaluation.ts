import type { Evaluation } from "../../analysis/evaluate.js";
import { type Alignment, formatTable } from "./table.js";
import { formatCount } from "./text.js";

/** Each method's scores by label, then the methods side by side. */
export function describeEvaluation({ train, test, results }: Evaluation): string {
  const byLabel = results.map(({ method, labels }) =>
    table(
      [method, "precision", "recall", "F1", "support"],
      labels.map(({ label, precision, recall, f1, support }) => [
        label,
        ...[precision, recall, f1].map(score),
        formatCount(support),
      ]),
    ),
  );
  const overall = table(
    ["method", "accuracy", "any label", "coverage", "macro F1", "weighted F1", "ECE"],
    results.map(({ method, accuracy, anyLabelAccuracy, coverage, macroF1, weightedF1, ece }) => [
      method,
      ...[accuracy, anyLabelAccuracy, coverage, macroF1, weightedF1, ece].map(score),
    ]),
  );
  const sizes = `Learned ${formatCount(train)} papers and tested on ${formatCount(test)}.\n`;
  return [sizes, ...byLabel, overall].join("\n");
}

function table(heading: string[], rows: string[][]): string {
  const alignments = heading.map((_, column): Alignment => (column === 0 ? "left" : "right"));
  return formatTable([heading, ...rows], alignments);
}

function score(value: number): string {
  return value.toFixed(3);
}
