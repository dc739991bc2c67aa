import { INPUTS } from "../../../shared/model/blend/views.js";
import type { HeldOut, ScoredPaper } from "./held-out.js";

export interface Derivatives {
  loss: number;
  gradient: Float64Array;
  /** The lower triangle. */
  hessian: Float64Array;
}

/** The log loss of held-out papers. Its parameters are the input weights, then a bias a label. */
export function logLoss({ kernel, papers }: HeldOut, parameters: Float64Array): Derivatives {
  const size = parameters.length;
  const start = kernel.put(parameters);
  kernel.call.setParameters(start, INPUTS);
  const sums = kernel.call.startLoss();
  let loss = 0;
  for (const { values, label } of papers) loss += kernel.call.addLoss(values, label);
  const gradient = kernel.take(sums, size);
  const hessian = kernel.take(sums + 8 * size, size ** 2);
  kernel.call.releaseFrom(start);
  return { loss, gradient, hessian };
}

export function scoreHeldOut(heldOut: HeldOut, parameters: Float64Array): ScoredPaper[] {
  const { kernel, papers, labelCount } = heldOut;
  const start = kernel.put(parameters);
  kernel.call.setParameters(start, INPUTS);
  const scoresAt = kernel.call.allocate(8 * labelCount * papers.length);
  papers.forEach(({ values }, i) => {
    kernel.call.scorePaper(values, scoresAt + 8 * labelCount * i);
  });
  const all = kernel.take(scoresAt, labelCount * papers.length);
  kernel.call.releaseFrom(start);
  return papers.map(({ label }, i) => ({
    label,
    scores: all.subarray(i * labelCount, (i + 1) * labelCount),
  }));
}
