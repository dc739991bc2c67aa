import { INPUTS } from "../../../shared/blend/views.js";
import { type BlendWeights, BUILT_IN_WEIGHTS } from "../../../shared/blend/weights.js";
import type { Counts } from "../../../shared/counts/counts.js";
import { RankedCounts } from "../../../shared/counts/ranked.js";
import type { Example } from "../../../shared/features.js";
import { solveSymmetric } from "./cholesky.js";
import { type HeldOutPaper, holdOut } from "./held-out.js";
import { type Derivatives, logLoss } from "./log-loss.js";

export const MAX_SAMPLE = 20_000;
/** The fit's time and memory follow papers times labels. */
const MAX_SAMPLE_CELLS = 1_000_000;
const MAX_STEPS = 30;
/** Newton's method stops when a step promises less than this much loss a paper. */
const TOLERANCE = 1e-5;

/** How many papers, from the start of the ledger, the fit uses. */
export function sampleSize(counts: Counts): number {
  const labels = Math.max(1, counts.labels.list().length);
  return Math.min(MAX_SAMPLE, Math.floor(MAX_SAMPLE_CELLS / labels));
}

/**
 * Fits the blend by leave-one-out log loss. `sample` holds papers that `counts` has learned, in
 * ledger order. Every fit starts from the built-in weights, so equal input gives equal weights.
 */
export function fitBlend(counts: Counts, sample: readonly Example[]): BlendWeights {
  const ranked = new RankedCounts(counts);
  const { labels } = ranked;
  if (labels.length < 2) return BUILT_IN_WEIGHTS;
  const papers = holdOut(ranked, sample.slice(0, sampleSize(counts)));
  if (papers.length === 0) return BUILT_IN_WEIGHTS;

  const start = Float64Array.from([...BUILT_IN_WEIGHTS.inputs, ...labels.map(() => 0)]);
  const fitted = minimise(papers, start, penalties(papers, labels.length));
  return {
    inputs: Array.from(fitted.subarray(0, INPUTS), rounded),
    biases: labels.map((label, rank) => [label.key, rounded(fitted[INPUTS + rank]!)]),
  };
}

/** Rounding keeps the last bits of one machine's arithmetic out of the model's version. */
function rounded(value: number): number {
  return Math.round(value * 1e5) / 1e5 + 0;
}

/** A penalty of each input's variance equals a unit penalty on inputs scaled to unit variance. */
function penalties(papers: readonly HeldOutPaper[], labelCount: number): Float64Array {
  const squares = new Float64Array(INPUTS);
  for (const { inputs, values } of papers) {
    for (let at = 0; at < values.length; at += inputs.length) {
      for (let i = 0; i < inputs.length; i++) squares[inputs[i]!]! += values[at + i]! ** 2;
    }
  }
  const variances = Array.from(squares, (sum) => Math.max(sum / papers.length / labelCount, 1e-2));
  return Float64Array.from([...variances, ...Array(labelCount).fill(1)]);
}

function minimise(
  papers: HeldOutPaper[],
  start: Float64Array,
  penalty: Float64Array,
): Float64Array {
  const objective = (at: Float64Array) => penalise(logLoss(papers, at), at, start, penalty);
  let point = start;
  let here = objective(point);
  for (let step = 0; step < MAX_STEPS; step++) {
    const direction = solveSymmetric(here.hessian, here.gradient);
    const promised = direction.reduce((sum, value, i) => sum + value * here.gradient[i]!, 0);
    if (!(promised > TOLERANCE * papers.length)) break;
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

function penalise(
  sums: Derivatives,
  point: Float64Array,
  start: Float64Array,
  penalty: Float64Array,
): Derivatives {
  for (const [i, strength] of penalty.entries()) {
    const distance = point[i]! - start[i]!;
    sums.loss += (strength * distance ** 2) / 2;
    sums.gradient[i]! += strength * distance;
    sums.hessian[i * penalty.length + i]! += strength;
  }
  return sums;
}
