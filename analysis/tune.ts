import { availableParallelism } from "node:os";
import { bestPlaces } from "../services/classifier/label-event.js";
import { option, PapersortError } from "../shared/errors.js";
import { orderedMap } from "../shared/ordered-map.js";
import { WorkerPool } from "../shared/worker-pool.js";
import { assignFolds, checkBatchPapers, holdOutFold } from "./batch/fit.js";
import { scorePredictions } from "./metrics.js";
import { type BatchMethod, type BatchOptions, batchOptions, type TuningMetric } from "./options.js";
import { type TermPaper, type TermTable, tabulate } from "./vectors/term-table.js";

/** The values to try of each option. One that is left out keeps its default. */
export type Grid = { [Name in keyof BatchOptions]?: BatchOptions[Name][] };

export interface Candidate extends BatchOptions {
  /** The metric on each fold, with their mean and standard deviation. */
  scores: number[];
  mean: number;
  deviation: number;
}

export interface TuneOptions {
  folds: number;
  metric: TuningMetric;
  jobs?: number;
  onStep?(step: string): void;
}

interface Setup {
  table: TermTable;
  foldOf: Uint8Array;
  metric: TuningMetric;
}

interface Task {
  options: BatchOptions;
  fold: number;
}

const COST_GRIDS: Record<BatchMethod, number[]> = { svm: [0.1, 0.3, 1, 3], logistic: [1, 10, 100] };
const MAX_CANDIDATES = 1000;
/** Each thread holds a model and its vectors. */
const MOST_DEFAULT_JOBS = 8;
/** Less work than this, in terms of papers times fits, is done before a thread would start. */
const SMALL_WORK = 2e6;

export function expandGrid(grid: Grid): BatchOptions[] {
  return (grid.method ?? ["svm"]).flatMap((method) => {
    const axes: Grid = {
      ...grid,
      method: [method],
      weighting: grid.weighting ?? ["tfidf", "tf"],
      cost: grid.cost ?? COST_GRIDS[method],
    };
    let candidates = [batchOptions(method)];
    for (const [name, values] of Object.entries(axes)) {
      if (!values) continue;
      candidates = candidates.flatMap((rest) =>
        values.map((value) => ({ ...rest, [name]: value })),
      );
      if (candidates.length <= MAX_CANDIDATES) continue;
      throw new PapersortError(
        "usage",
        `The grid has more than ${MAX_CANDIDATES} combinations for ${method}; list fewer values.`,
      );
    }
    return candidates;
  });
}

/** The candidates, best first. Ties keep the grid's order, and `jobs` changes nothing. */
export async function crossValidate(
  train: readonly TermPaper[],
  candidates: readonly BatchOptions[],
  { folds, metric, jobs, onStep }: TuneOptions,
): Promise<Candidate[]> {
  checkBatchPapers(train);
  if (train.length < folds) {
    throw new PapersortError(
      "input",
      `${folds} folds need at least ${folds} training papers, not ${train.length}; give more papers, or lower ${option("folds")}.`,
    );
  }
  const table = tabulate(train);
  const setup: Setup = { table, foldOf: assignFolds(table, folds), metric };
  const tasks = candidates.flatMap((options) =>
    Array.from({ length: folds }, (_, fold): Task => ({ options, fold })),
  );
  const isSmall = table.terms.length * tasks.length < SMALL_WORK;
  const wanted = jobs ?? (isSmall ? 1 : Math.min(availableParallelism(), MOST_DEFAULT_JOBS));
  const threads = Math.min(wanted, tasks.length);
  const script = "dist/analysis/tune-thread.js";
  const pool = threads > 1 ? new WorkerPool<Task, number>(script, threads, setup) : undefined;
  const run = pool ? (task: Task) => pool.run(task) : foldWork(setup);

  const scores: number[] = [];
  try {
    for await (const score of orderedMap(tasks, 2 * threads - 1, run)) {
      scores.push(score);
      onStep?.(`Cross-validating: ${scores.length} of ${tasks.length} fits done`);
    }
  } finally {
    await pool?.close();
  }
  return candidates
    .map((options, i) => summarise(options, scores.slice(i * folds, (i + 1) * folds)))
    .sort((a, b) => b.mean - a.mean);
}

export function foldWork({ table, foldOf, metric }: Setup) {
  return ({ options, fold }: Task): number => {
    const predictions = holdOutFold(table, foldOf, fold, options).map(({ label, scores }) => ({
      given: [table.labels[label]!],
      label: scores ? table.labels[bestPlaces(scores, 1)[0]!]! : null,
      confidence: 0,
    }));
    return scorePredictions(predictions)[metric];
  };
}

function summarise(options: BatchOptions, scores: number[]): Candidate {
  const mean = scores.reduce((sum, score) => sum + score) / scores.length;
  const squares = scores.reduce((sum, score) => sum + (score - mean) ** 2, 0);
  return { ...options, scores, mean, deviation: Math.sqrt(squares / (scores.length - 1)) };
}
