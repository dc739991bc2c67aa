import { option, PapersortError } from "../../shared/errors.js";
import { foldLabel } from "../../shared/paper.js";
import { seededRandom } from "../../shared/random.js";
import { requirePapers } from "../corpus.js";
import type { BatchOptions } from "../options.js";
import { allRows, type NumberedLabels, type TermTable } from "../vectors/term-table.js";
import { type ChosenTerms, chooseTerms, vectorise } from "../vectors/vocabulary.js";
import { descend, type Problem, type Solution, scoreRow, shuffle } from "./descent.js";
import { LogisticDual } from "./logistic.js";
import { SvmDual } from "./svm.js";

/** Four bytes each, and a model file is read in one piece. */
const MAX_WEIGHTS = 400_000_000;
/** Each pass takes time for every label and every term of every paper. */
const MOST_LABELS = 2000;
const FOLD_SEED = 2;

export interface Fit extends Solution {
  vocabulary: ChosenTerms;
}

/** Refuses at once what a fit would take hours over. */
export function checkBatchPapers(papers: readonly { labels: string[] }[]): void {
  requirePapers(papers, "learn from");
  const { size } = new Set(papers.map(({ labels }) => foldLabel(labels[0]!)));
  if (size <= MOST_LABELS) return;
  throw new PapersortError(
    "limit",
    `logistic and svm can learn ${MOST_LABELS} labels, and these papers have ${size}; evaluate them with ${option("method")} blend.`,
  );
}

/** Chooses terms and fits weights, from `rows` alone. */
export function fitRows(table: TermTable, rows: Uint32Array, options: BatchOptions): Fit {
  const vocabulary = chooseTerms(table, rows, options);
  const columnCount = vocabulary.kinds.length;
  const labelCount = table.labels.length;
  if (Math.max(columnCount, rows.length) * labelCount > MAX_WEIGHTS) {
    throw new PapersortError(
      "limit",
      `${options.method} cannot hold ${labelCount} labels for ${columnCount} terms and ${rows.length} papers (at most 400 million of either product); use ${option("minDf")}, ${option("select")} or fewer papers.`,
    );
  }
  const labelOf = rows.map((row) => table.labelOf[row]!);
  const problem: Problem = {
    matrix: vectorise(table, rows, vocabulary),
    columnCount,
    labelCount,
    labelOf,
    costs: costsOf(labelOf, labelCount, options),
  };
  const dual = options.method === "svm" ? new SvmDual(problem) : new LogisticDual(problem);
  return { vocabulary, ...descend(problem, dual, options.iterations) };
}

function costsOf(labelOf: Uint32Array, labelCount: number, { cost, balance }: BatchOptions) {
  const sizes = new Uint32Array(labelCount);
  for (const label of labelOf) sizes[label]!++;
  const meanSize = labelOf.length / sizes.filter((size) => size > 0).length;
  return Float64Array.from(labelOf, (label) =>
    balance ? (cost * meanSize) / sizes[label]! : cost,
  );
}

/** Deals each label's papers out in turn, so that every fold has its share of each. */
export function assignFolds(table: NumberedLabels, folds: number): Uint8Array {
  const rows = allRows(table);
  shuffle(rows, seededRandom(FOLD_SEED));
  const byLabel = Array.from(rows).sort((a, b) => table.labelOf[a]! - table.labelOf[b]!);
  const foldOf = new Uint8Array(rows.length);
  for (const [turn, row] of byLabel.entries()) foldOf[row] = turn % folds;
  return foldOf;
}

export interface HeldOut {
  label: number;
  /** By label. Undefined if the paper has no known term. */
  scores: Float64Array | undefined;
}

/** Scores the papers of one fold with a model of all the others. */
export function holdOutFold(
  table: TermTable,
  foldOf: Uint8Array,
  fold: number,
  options: BatchOptions,
): HeldOut[] {
  const held = allRows(table).filter((row) => foldOf[row] === fold);
  const rest = allRows(table).filter((row) => foldOf[row] !== fold);
  const { vocabulary, weights } = fitRows(table, rest, options);
  const matrix = vectorise(table, held, vocabulary);
  return Array.from(held, (row, place) => {
    const label = table.labelOf[row]!;
    if (matrix.starts[place] === matrix.starts[place + 1]) return { label, scores: undefined };
    const scores = new Float64Array(table.labels.length);
    scoreRow(matrix, place, weights, scores);
    return { label, scores };
  });
}
