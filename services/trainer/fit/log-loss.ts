import { INPUTS } from "../../../shared/blend/views.js";
import { softmax } from "../../../shared/softmax.js";
import type { HeldOutPaper } from "./held-out.js";

/** Labels less likely than this add almost nothing to the curvature, and are most of its cost. */
const NEGLIGIBLE = 1e-3;

export interface Derivatives {
  loss: number;
  gradient: Float64Array;
  /** The lower triangle. */
  hessian: Float64Array;
}

/** The log loss of held-out papers. Its parameters are the input weights, then a bias a label. */
export function logLoss(papers: readonly HeldOutPaper[], parameters: Float64Array): Derivatives {
  const size = parameters.length;
  const sums = { loss: 0, gradient: new Float64Array(size), hessian: new Float64Array(size ** 2) };
  const chances = new Float64Array(size - INPUTS);
  const expected = new Float64Array(INPUTS);
  const deviation = new Float64Array(INPUTS);
  for (const paper of papers) {
    scoreHeldOut(paper, parameters, chances);
    softmax(chances);
    sums.loss -= Math.log(Math.max(chances[paper.label]!, Number.MIN_VALUE));
    addGradient(paper, chances, expected, sums.gradient);
    addCurvature(paper, chances, expected, deviation, sums.hessian);
  }
  return sums;
}

const weights = new Float64Array(INPUTS);

export function scoreHeldOut(
  { inputs, values }: HeldOutPaper,
  parameters: Float64Array,
  scores: Float64Array,
): void {
  const width = inputs.length;
  for (let i = 0; i < width; i++) weights[i] = parameters[inputs[i]!]!;
  for (let label = 0; label < scores.length; label++) {
    let score = parameters[INPUTS + label]!;
    for (let i = 0; i < width; i++) score += weights[i]! * values[label * width + i]!;
    scores[label] = score;
  }
}

function addGradient(
  { label: truth, inputs, values }: HeldOutPaper,
  chances: Float64Array,
  expected: Float64Array,
  gradient: Float64Array,
): void {
  const width = inputs.length;
  expected.fill(0);
  for (let label = 0; label < chances.length; label++) {
    const chance = chances[label]!;
    gradient[INPUTS + label]! += chance;
    for (let i = 0; i < width; i++) expected[i]! += chance * values[label * width + i]!;
  }
  gradient[INPUTS + truth]! -= 1;
  for (let i = 0; i < width; i++) {
    gradient[inputs[i]!]! += expected[i]! - values[truth * width + i]!;
  }
}

function addCurvature(
  { inputs, values }: HeldOutPaper,
  chances: Float64Array,
  expected: Float64Array,
  deviation: Float64Array,
  hessian: Float64Array,
): void {
  const width = inputs.length;
  const size = INPUTS + chances.length;
  for (let label = 0; label < chances.length; label++) {
    const chance = chances[label]!;
    const biasRow = (INPUTS + label) * size;
    hessian[biasRow + INPUTS + label]! += chance * (1 - chance);
    if (chance < NEGLIGIBLE) continue;
    for (let i = 0; i < width; i++) {
      deviation[i] = values[label * width + i]! - expected[i]!;
      const weighted = chance * deviation[i]!;
      const row = inputs[i]! * size;
      hessian[biasRow + inputs[i]!]! += weighted;
      for (let j = 0; j <= i; j++) hessian[row + inputs[j]!]! += weighted * deviation[j]!;
    }
    for (let other = 0; other < label; other++) {
      if (chances[other]! < NEGLIGIBLE) continue;
      hessian[biasRow + INPUTS + other]! -= chance * chances[other]!;
    }
  }
}
