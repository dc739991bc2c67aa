import { type Ancestry, NO_LENDING } from "../../../shared/model/blend/ancestry.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import { FitKernel } from "./fit-kernel.js";
import type { ScoredPaper } from "./held-out.js";
import { type Derivatives, newton } from "./newton.js";

const PENALTY = 100;
const TOLERANCE = 1e-4;

/** Fits what labels gain from their ancestors, and passes the papers' scores through that. */
export function fitLending(
  papers: readonly ScoredPaper[],
  ancestry: Ancestry,
  toward = NO_LENDING,
): number[] {
  const kernel = new FitKernel();
  const { call } = kernel;
  call.setShape(
    papers.reduce((most, { ranks }) => Math.max(most, ranks.length), 0),
    VIEWS,
  );
  const held = papers
    .filter(({ truths }) => truths.length > 0)
    .map(({ ranks, scores, truths, weight }) => {
      const values = call.allocate(4 * VIEWS * ranks.length);
      ancestry.writeViews(ranks, scores, kernel.floats, values >> 2);
      return { values, labels: ranks.length, truths: kernel.putTruths(truths), weight };
    });

  function lossAt(point: Float64Array): Derivatives {
    const start = kernel.put(point);
    call.setParameters(start, 0);
    const sums = call.startLoss(true);
    let loss = 0;
    for (const { values, labels, truths, weight } of held) {
      loss += call.addLoss(values, labels, truths, weight, 1);
    }
    const gradient = kernel.take(sums, VIEWS);
    const hessian = kernel.take(sums + 8 * VIEWS, VIEWS ** 2);
    call.releaseFrom(start);
    return { loss, gradient, hessian };
  }

  const strengths = new Float64Array(VIEWS).fill(PENALTY);
  const penalty = { toward: Float64Array.from(toward), strengths };
  const weights = Array.from(newton(lossAt, penalty, TOLERANCE * held.length));
  for (const { ranks, scores } of papers) ancestry.lend(ranks, scores, weights);
  return weights;
}
