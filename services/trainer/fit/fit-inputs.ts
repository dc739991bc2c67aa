import { INPUTS } from "../../../shared/model/blend/views.js";
import { BUILT_IN_WEIGHTS } from "../../../shared/model/blend/weights.js";
import { solveSymmetric } from "./cholesky.js";
import type { HeldOut } from "./held-out.js";
import { type Derivatives, logLoss } from "./log-loss.js";

/** Chosen by held-out loss on models of 30 to 1,400 papers; larger ones do not feel it. */
const PENALTY = 5;
const MAX_STEPS = 30;
/** Newton's method stops when a step promises less than this much loss a paper. */
const TOLERANCE = 2e-4;
/** The first steps are long and rough, so a large sample takes them on an eighth of its papers. */
const ROUGH_SHARE = 8;
const SMALLEST_ROUGH_SAMPLE = 500;

/** Gives the weight of each input and then the bias of each label, by Newton's method. */
export function fitInputs(all: HeldOut): Float64Array {
  const biases = Array(all.labelCount).fill(0);
  const builtIn = Float64Array.from([...BUILT_IN_WEIGHTS.inputs, ...biases]);
  const rough = {
    ...all,
    papers: all.papers.slice(0, Math.floor(all.papers.length / ROUGH_SHARE)),
  };
  const isLarge = rough.papers.length >= SMALLEST_ROUGH_SAMPLE;
  const penalty = { toward: builtIn, strengths: strengths(isLarge ? rough : all) };
  return minimise(all, isLarge ? minimise(rough, builtIn, penalty) : builtIn, penalty);
}

interface Penalty {
  toward: Float64Array;
  strengths: Float64Array;
}

/** Penalising by variance equals scaling to unit variance. The floor holds rare inputs in check. */
function strengths({ kernel, papers, labelCount, width }: HeldOut): Float64Array {
  const { floats } = kernel;
  const squares = new Float64Array(INPUTS);
  for (const { values } of papers) {
    for (let label = 0, at = values >> 2; label < labelCount; label++) {
      for (let input = 0; input < width; input++, at++)
        squares[input]! += floats[at]! * floats[at]!;
    }
  }
  const variances = Array.from(squares, (sum) => Math.max(sum / papers.length / labelCount, 1));
  return Float64Array.from([
    ...variances.map((variance) => PENALTY * variance),
    ...Array(labelCount).fill(1),
  ]);
}

function minimise(heldOut: HeldOut, start: Float64Array, penalty: Penalty): Float64Array {
  const objective = (at: Float64Array) => penalise(logLoss(heldOut, at), at, penalty);
  let point = start;
  let here = objective(point);
  for (let step = 0; step < MAX_STEPS; step++) {
    const direction = solveSymmetric(here.hessian, here.gradient);
    const promised = direction.reduce((sum, value, i) => sum + value * here.gradient[i]!, 0);
    if (!(promised > TOLERANCE * heldOut.papers.length)) break;
    for (let length = 1; ; length /= 3) {
      if (length < 1e-4) return point;
      const trial = point.map((value, i) => value - length * direction[i]!);
      const there = objective(trial);
      if (!(there.loss < here.loss)) continue;
      point = trial;
      here = there;
      break;
    }
  }
  return point;
}

function penalise(sums: Derivatives, point: Float64Array, penalty: Penalty): Derivatives {
  for (const [i, strength] of penalty.strengths.entries()) {
    const distance = point[i]! - penalty.toward[i]!;
    sums.loss += (strength * distance ** 2) / 2;
    sums.gradient[i]! += strength * distance;
    sums.hessian[i * point.length + i]! += strength;
  }
  return sums;
}
