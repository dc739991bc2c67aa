import { type Ancestry, NO_LENDING } from "../../../shared/model/blend/ancestry.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import { type Derivatives, newton } from "./newton.js";
import { PaperList, type ScoredPaper } from "./paper-list.js";

const PENALTY = 100;
const TOLERANCE = 1e-4;

/** Fits what labels gain from their ancestors, and passes the papers' scores through that. */
export function fitLending(
  papers: readonly ScoredPaper[],
  ancestry: Ancestry,
  toward = NO_LENDING,
): number[] {
  const list = PaperList.of(papers, VIEWS);
  const { kernel } = list;
  const { call } = kernel;
  for (const [i, { ranks, scores }] of papers.entries()) {
    ancestry.writeViews(ranks, scores, kernel.floats, call.valuesOf(list.papers[i]!.address) >> 2);
  }

  function lossAt(point: Float64Array): Derivatives {
    const start = kernel.put(new Float32Array(point));
    call.setParameters(start, VIEWS);
    const sums = call.startLoss(true);
    const loss = list.sum(call.addLosses);
    const gradient = kernel.take(sums, VIEWS);
    const hessian = kernel.take(sums + 8 * VIEWS, VIEWS ** 2);
    call.releaseFrom(start);
    return { loss, gradient, hessian };
  }

  const strengths = new Float64Array(VIEWS).fill(PENALTY);
  const penalty = { toward: Float64Array.from(toward), strengths };
  const weights = Array.from(newton(lossAt, penalty, TOLERANCE * papers.length));
  for (const { ranks, scores } of papers) ancestry.lend(ranks, scores, weights);
  return weights;
}
