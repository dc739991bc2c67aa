import type { Dual, Problem } from "./descent.js";

/**
 * One-vs-rest linear SVM: for each label, the squared hinge loss max(0, 1 - sign × score)².
 * Each step is the exact minimum along one variable (Hsieh and others, 2008).
 */
export class SvmDual implements Dual {
  loss = 0;
  gap = 0;
  readonly #problem: Problem;
  /** By row and label. */
  readonly #alphas: Float32Array;

  constructor(problem: Problem) {
    this.#problem = problem;
    this.#alphas = new Float32Array(problem.labelOf.length * problem.labelCount);
  }

  step(row: number, squaredLength: number, scores: Float64Array, changes: Float64Array): void {
    const alphas = this.#alphas;
    const cost = this.#problem.costs[row]!;
    const own = this.#problem.labelOf[row]!;
    const ridge = 1 / (2 * cost);
    for (let label = 0, at = row * scores.length; label < scores.length; label++, at++) {
      const sign = label === own ? 1 : -1;
      const shortfall = 1 - sign * scores[label]!;
      const alpha = alphas[at]!;
      const loss = shortfall > 0 ? cost * shortfall * shortfall : 0;
      this.loss += loss;
      this.gap += loss - alpha * shortfall + (ridge * alpha * alpha) / 2;
      alphas[at] = Math.max(0, alpha + (shortfall - ridge * alpha) / (squaredLength + ridge));
      changes[label] = sign * (alphas[at]! - alpha);
    }
  }
}
