import { Cholesky } from "../../../shared/cholesky/cholesky.js";

export interface Derivatives {
  loss: number;
  gradient: Float64Array;
  /** The lower triangle. It is empty where it was not asked for. */
  hessian: Float64Array;
}

/** Half the strength times the squared distance from `toward`, for each parameter. */
export interface Penalty {
  toward: Float64Array;
  strengths: Float64Array;
}

const MAX_STEPS = 30;

/** Minimises a convex loss and its penalty. It stops when a step promises less than `tolerance`. */
export function newton(
  lossAt: (point: Float64Array) => Derivatives,
  penalty: Penalty,
  tolerance: number,
): Float64Array {
  let point = penalty.toward;
  let here = penalise(lossAt(point), point, penalty);
  for (let step = 0; step < MAX_STEPS; step++) {
    const direction = factor(here.hessian, penalty).solve(here.gradient);
    const promised = direction.reduce((sum, value, i) => sum + value * here.gradient[i]!, 0);
    if (!(promised > tolerance)) break;
    for (let length = 1; ; length /= 3) {
      if (length < 1e-4) return point;
      const trial = point.map((value, i) => value - length * direction[i]!);
      const there = penalise(lossAt(trial), trial, penalty);
      if (!(there.loss < here.loss)) continue;
      point = trial;
      here = there;
      break;
    }
  }
  return point;
}

/** Adds the penalty to the loss and the gradient. */
export function penalise(sums: Derivatives, point: Float64Array, penalty: Penalty): Derivatives {
  for (let i = 0; i < point.length; i++) {
    const distance = point[i]! - penalty.toward[i]!;
    sums.loss += (penalty.strengths[i]! * distance ** 2) / 2;
    sums.gradient[i]! += penalty.strengths[i]! * distance;
  }
  return sums;
}

/** The curvature of a loss, times `scale`, and of the penalty. */
export function factor(
  hessian: Float64Array,
  { strengths }: Pick<Penalty, "strengths">,
  scale = 1,
): Cholesky {
  const matrix = hessian.slice();
  if (scale !== 1) for (let i = 0; i < matrix.length; i++) matrix[i]! *= scale;
  for (let i = 0; i < strengths.length; i++) matrix[i * (strengths.length + 1)]! += strengths[i]!;
  return new Cholesky(matrix);
}
