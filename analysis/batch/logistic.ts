import { softmax } from "../../shared/softmax.js";
import type { Dual, Problem } from "./descent.js";

const TINY = 1e-300;
const MOST_SEARCH_STEPS = 20;

/**
 * Multinomial logistic regression. A paper's dual variables are a distribution q over the labels,
 * and the weights are the sum of cost × row × (its own label - q). At the optimum q is what the
 * model predicts, so each step moves q toward the prediction, as far as raises the dual objective.
 */
export class LogisticDual implements Dual {
  loss = 0;
  gap = 0;
  readonly #problem: Problem;
  /** By row and label. */
  readonly #shares: Float64Array;

  constructor(problem: Problem) {
    const { labelOf, labelCount } = problem;
    this.#problem = problem;
    this.#shares = new Float64Array(labelOf.length * labelCount);
    for (const [row, label] of labelOf.entries()) this.#shares[row * labelCount + label] = 1;
  }

  step(row: number, squaredLength: number, scores: Float64Array, changes: Float64Array): void {
    const cost = this.#problem.costs[row]!;
    const shares = this.#shares.subarray(row * scores.length, (row + 1) * scores.length);
    const predicted = scores;
    softmax(predicted);
    let divergence = 0;
    for (let label = 0; label < shares.length; label++) {
      predicted[label]! += TINY;
      const share = shares[label]!;
      if (share > 0) divergence += share * Math.log(share / predicted[label]!);
    }
    this.loss -= cost * Math.log(predicted[this.#problem.labelOf[row]!]!);
    this.gap += cost * divergence;

    const length = stepLength(shares, predicted, cost * squaredLength);
    for (let label = 0; label < shares.length; label++) {
      const move = length * (predicted[label]! - shares[label]!);
      shares[label]! += move;
      changes[label] = -cost * move;
    }
  }
}

/** Where between `from` (0) and `to` (1) the dual objective peaks: Newton's method in a bracket. */
function stepLength(from: Float64Array, to: Float64Array, curvature: number): number {
  let stiffness = 0;
  for (let i = 0; i < from.length; i++) stiffness += curvature * (to[i]! - from[i]!) ** 2;
  let low = 0;
  let high = 1;
  let length = 1 / (1 + curvature / 4);
  for (let step = 0; step < MOST_SEARCH_STEPS; step++) {
    let slope = -length * stiffness;
    let bend = stiffness + TINY;
    for (let i = 0; i < from.length; i++) {
      const move = to[i]! - from[i]!;
      const share = from[i]! + length * move;
      slope += move * Math.log(to[i]! / share);
      bend += (move * move) / share;
    }
    if (slope > 0) low = length;
    else high = length;
    const newton = length + slope / bend;
    const next = newton > low && newton < high ? newton : (low + high) / 2;
    if (Math.abs(next - length) < 0.1 * length) return next;
    length = next;
  }
  return length;
}
