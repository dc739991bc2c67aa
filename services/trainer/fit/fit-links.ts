import { addLinked } from "../../../shared/model/blend/weights.js";
import { softmax } from "../../../shared/softmax.js";
import { FitKernel } from "./fit-kernel.js";
import type { ScoredPaper } from "./held-out.js";
import { minimise, type Objective } from "./quasi-newton.js";

/** On scores of unit variance. Chosen by held-out loss; it keeps a small sample's links near 0. */
const LINK_PENALTY = 30;
const MAX_STEPS = 25;
const TOLERANCE = 3e-5;

export interface Links {
  links: Float64Array;
  biases: Float64Array;
}

/** Fits what each label gains from every label's centred score, and a further bias for each. */
export function fitLinks(papers: readonly ScoredPaper[], labelCount: number): Links {
  const linkCount = labelCount ** 2;
  const variance = meanSquare(papers);
  const penalties = new Float64Array(linkCount + labelCount).fill(1);
  penalties.fill(LINK_PENALTY * variance + 1e-6, 0, linkCount);
  const scales = curvatures(papers, labelCount).map((sum, i) => (sum + penalties[i]!) ** -0.5);
  const unscaled = (point: Float64Array) => point.map((value, i) => value * scales[i]!);
  const lossOf = linkedLoss(papers, labelCount);

  function objective(point: Float64Array, gradient: Float64Array): number {
    const parameters = unscaled(point);
    let loss = lossOf(parameters, gradient);
    for (const [i, value] of parameters.entries()) {
      loss += (penalties[i]! * value ** 2) / 2;
      gradient[i] = (gradient[i]! + penalties[i]! * value) * scales[i]!;
    }
    return loss;
  }

  const stopping = { maxSteps: MAX_STEPS, tolerance: TOLERANCE * papers.length };
  const fitted = unscaled(minimise(objective, scales.length, stopping));
  return { links: fitted.subarray(0, linkCount), biases: fitted.subarray(linkCount) };
}

export function applyLinks(scores: Float64Array, { links, biases }: Links, to: Float64Array): void {
  for (let label = 0; label < scores.length; label++) to[label] = scores[label]! + biases[label]!;
  addLinked(to, scores, links);
}

/** The papers' log loss, by the links and then the biases. */
function linkedLoss(papers: readonly ScoredPaper[], labelCount: number): Objective {
  const kernel = new FitKernel();
  const { call } = kernel;
  const held = papers.map(({ label, scores }) => ({ label, scoresAt: kernel.put(scores) }));
  return (parameters, gradient) => {
    const start = kernel.put(parameters);
    const sums = call.allocateZeros(gradient.byteLength);
    const errors = call.allocate(8 * labelCount);
    let loss = 0;
    for (const { label, scoresAt } of held) {
      loss += call.addLinkedLoss(scoresAt, label, labelCount, start, sums, errors);
    }
    gradient.set(kernel.take(sums, gradient.length));
    call.releaseFrom(start);
    return loss;
  };
}

/** The loss's second derivative by each parameter at the start, to put them all on one scale. */
function curvatures(papers: readonly ScoredPaper[], labelCount: number): Float64Array {
  const sums = new Float64Array(labelCount * (labelCount + 1));
  const chances = new Float64Array(labelCount);
  for (const { scores } of papers) {
    chances.set(scores);
    softmax(chances);
    for (let to = 0; to < labelCount; to++) {
      const spread = chances[to]! * (1 - chances[to]!);
      for (let from = 0; from < labelCount; from++) {
        sums[from * labelCount + to]! += spread * scores[from]! ** 2;
      }
      sums[labelCount ** 2 + to]! += spread;
    }
  }
  return sums;
}

function meanSquare(papers: readonly ScoredPaper[]): number {
  let sum = 0;
  for (const { scores } of papers) {
    for (let label = 0; label < scores.length; label++) sum += scores[label]! ** 2 / scores.length;
  }
  return sum / papers.length;
}
