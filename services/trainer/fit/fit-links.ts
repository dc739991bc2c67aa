import type { PaperList } from "./paper-list.js";
import { minimise } from "./quasi-newton.js";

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

/**
 * Fits what each label gains from every label's centred score, and an offset for each. It passes
 * the papers' scores through them.
 */
export function fitLinks(list: PaperList, prior: LinkPrior): Links {
  const { kernel, papers } = list;
  const { call } = kernel;
  const { firmness } = prior;
  const labelCount = firmness.length;
  const linkCount = labelCount ** 2;
  const start = Float64Array.from([...prior.links, ...prior.offsets]);

  /** Gives the sums that `work` leaves, one for each parameter. */
  function withLinks(parameters: Float64Array, work: () => void): Float64Array {
    const copy = kernel.put(parameters);
    const sums = call.startLinks(copy);
    work();
    call.releaseFrom(copy);
    return kernel.take(sums, parameters.length);
  }

  const meanSquare = list.sum(call.centreScores) / papers.length;
  const linkPenalty = LINK_PENALTY * meanSquare + 1e-6;
  const penalties = start.map(
    (_, i) => firmness[i % labelCount]! * (i < linkCount ? linkPenalty : 1),
  );
  // The curvatures at the start put all parameters on one scale.
  const scales = withLinks(start, () => list.each(call.addLinkedCurvatures)).map(
    (sum, i) => (sum + penalties[i]!) ** -0.5,
  );
  const unscaled = (point: Float64Array) => point.map((value, i) => start[i]! + value * scales[i]!);

  function objective(point: Float64Array, gradient: Float64Array): number {
    const parameters = unscaled(point);
    let loss = 0;
    const slopes = withLinks(parameters, () => {
      loss = list.sum(call.addLinkedLosses);
    });
    for (let i = 0; i < parameters.length; i++) {
      const value = parameters[i]! - start[i]!;
      loss += (penalties[i]! * value ** 2) / 2;
      gradient[i] = (slopes[i]! + penalties[i]! * value) * scales[i]!;
    }
    return loss;
  }

  const stopping = { maxSteps: MAX_STEPS, tolerance: TOLERANCE * papers.length };
  const fitted = unscaled(minimise(objective, scales.length, stopping));
  withLinks(fitted, () => list.each(call.applyLinks));
  return { links: fitted.subarray(0, linkCount), offsets: fitted.subarray(linkCount) };
}
