import { addLinked } from "../../../shared/model/blend/scores.js";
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
  offsets: Float64Array;
}

export interface LinkPrior extends Links {
  /** By label: how many times harder than usual its numbers are held to these. */
  firmness: readonly number[];
}

/** Fits what each label gains from every label's centred score, and an offset for each. */
export function fitLinks(papers: readonly ScoredPaper[], prior: LinkPrior): Links {
  const { firmness } = prior;
  const labelCount = firmness.length;
  const linkCount = labelCount ** 2;
  const start = Float64Array.from([...prior.links, ...prior.offsets]);
  const linkPenalty = LINK_PENALTY * meanSquare(papers) + 1e-6;
  const penalties = start.map(
    (_, i) => firmness[i % labelCount]! * (i < linkCount ? linkPenalty : 1),
  );
  const scales = curvatures(papers, labelCount).map((sum, i) => (sum + penalties[i]!) ** -0.5);
  const unscaled = (point: Float64Array) => point.map((value, i) => start[i]! + value * scales[i]!);
  const lossOf = linkedLoss(papers, labelCount);

  function objective(point: Float64Array, gradient: Float64Array): number {
    const parameters = unscaled(point);
    let loss = lossOf(parameters, gradient);
    for (let i = 0; i < parameters.length; i++) {
      const value = parameters[i]! - start[i]!;
      loss += (penalties[i]! * value ** 2) / 2;
      gradient[i] = (gradient[i]! + penalties[i]! * value) * scales[i]!;
    }
    return loss;
  }

  const stopping = { maxSteps: MAX_STEPS, tolerance: TOLERANCE * papers.length };
  const fitted = unscaled(minimise(objective, scales.length, stopping));
  return { links: fitted.subarray(0, linkCount), offsets: fitted.subarray(linkCount) };
}

export function applyLinks(
  scores: Float64Array,
  { links, offsets }: Links,
  to: Float64Array,
): void {
  for (let label = 0; label < scores.length; label++) to[label] = scores[label]! + offsets[label]!;
  addLinked(to, scores, links);
}

/** The papers' log loss, by the links and then the offsets. */
function linkedLoss(papers: readonly ScoredPaper[], labelCount: number): Objective {
  const kernel = new FitKernel();
  const { call } = kernel;
  const held = papers.map(({ truths, weight, scores }) => ({
    truths: kernel.putTruths(truths),
    weight,
    scores: kernel.put(scores),
  }));
  return (parameters, gradient) => {
    const start = kernel.put(parameters);
    const sums = call.allocateZeros(gradient.byteLength);
    const errors = call.allocate(8 * labelCount);
    let loss = 0;
    for (const { truths, weight, scores } of held) {
      loss += call.addLinkedLoss(scores, truths, weight, labelCount, start, sums, errors);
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
  for (const { scores, truths, weight } of papers) {
    chances.set(scores);
    softmax(chances);
    for (let to = 0; to < labelCount; to++) {
      const spread = weight * truths.length * chances[to]! * (1 - chances[to]!);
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
