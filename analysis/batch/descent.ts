import { seededRandom } from "../../shared/random.js";
import type { Matrix } from "../vectors/vocabulary.js";

/**
 * Dual coordinate descent for linear models. It minimises
 *
 *     |W|² / 2 + the sum over the papers of cost × loss
 *
 * one paper at a time, and stops when the duality gap proves the objective within `TOLERANCE` of
 * its least value. The bias is the weight of one more column, which is 1 in every row.
 */
export interface Problem {
  matrix: Matrix;
  columnCount: number;
  labelCount: number;
  /** By row. */
  labelOf: Uint32Array;
  costs: Float64Array;
}

/** A loss function, with the dual variables of every paper. */
export interface Dual {
  /** Sums over the papers visited, each taken before its step. */
  loss: number;
  gap: number;
  /** Moves a row's variables, and fills in how many times the row to add to each label's weights. */
  step(row: number, squaredLength: number, scores: Float64Array, changes: Float64Array): void;
}

export interface Solution {
  /** Column by column, so a term's weights for all labels are neighbours. The biases come last. */
  weights: Float32Array;
  converged: boolean;
}

const TOLERANCE = 1e-3;
const SHUFFLE_SEED = 1;

export function descend(problem: Problem, dual: Dual, passes: number): Solution {
  const { matrix, labelCount } = problem;
  const weights = new Float32Array((problem.columnCount + 1) * labelCount);
  const scores = new Float64Array(labelCount);
  const changes = new Float64Array(labelCount);
  const changed = new Uint32Array(labelCount);
  const order = problem.labelOf.map((_, row) => row);
  const squaredLengths = Float64Array.from(
    order,
    (row) => 1 + sumOfSquares(matrix.values, matrix.starts[row]!, matrix.starts[row + 1]!),
  );
  const random = seededRandom(SHUFFLE_SEED);

  for (let pass = 0; pass < passes; pass++) {
    shuffle(order, random);
    dual.loss = 0;
    dual.gap = 0;
    for (const row of order) {
      scoreRow(matrix, row, weights, scores);
      dual.step(row, squaredLengths[row]!, scores, changes);
      addRow(matrix, row, weights, changes, changed);
    }
    const objective = dual.loss + sumOfSquares(weights, 0, weights.length) / 2;
    if (dual.gap <= TOLERANCE * objective) return { weights, converged: true };
  }
  return { weights, converged: false };
}

/** Four labels at a time, with their sums in registers: this loop is most of a fit. */
export function scoreRow(matrix: Matrix, row: number, weights: Float32Array, scores: Float64Array) {
  const { columns, values } = matrix;
  const start = matrix.starts[row]!;
  const end = matrix.starts[row + 1]!;
  const labels = scores.length;
  const biases = weights.length - labels;
  let label = 0;
  for (; label + 4 <= labels; label += 4) {
    let first = weights[biases + label]!;
    let second = weights[biases + label + 1]!;
    let third = weights[biases + label + 2]!;
    let fourth = weights[biases + label + 3]!;
    for (let cell = start; cell < end; cell++) {
      const at = columns[cell]! * labels + label;
      const value = values[cell]!;
      first += value * weights[at]!;
      second += value * weights[at + 1]!;
      third += value * weights[at + 2]!;
      fourth += value * weights[at + 3]!;
    }
    scores[label] = first;
    scores[label + 1] = second;
    scores[label + 2] = third;
    scores[label + 3] = fourth;
  }
  for (; label < labels; label++) {
    let sum = weights[biases + label]!;
    for (let cell = start; cell < end; cell++) {
      sum += values[cell]! * weights[columns[cell]! * labels + label]!;
    }
    scores[label] = sum;
  }
}

/** Most labels do not change, so it first lists those that do in `changed`. */
function addRow(
  { starts, columns, values }: Matrix,
  row: number,
  weights: Float32Array,
  changes: Float64Array,
  changed: Uint32Array,
): void {
  const labels = changes.length;
  let count = 0;
  for (let label = 0; label < labels; label++) {
    if (changes[label] === 0) continue;
    changed[count++] = label;
    weights[weights.length - labels + label]! += changes[label]!;
  }
  if (count === 0) return;
  for (let cell = starts[row]!, end = starts[row + 1]!; cell < end; cell++) {
    const at = columns[cell]! * labels;
    const value = values[cell]!;
    for (let i = 0; i < count; i++) weights[at + changed[i]!]! += value * changes[changed[i]!]!;
  }
}

function sumOfSquares(values: Float32Array, start: number, end: number): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += values[i]! * values[i]!;
  return sum;
}

export function shuffle(items: Uint32Array, random: () => number): void {
  for (let last = items.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    const item = items[last]!;
    items[last] = items[other]!;
    items[other] = item;
  }
}
