import { Cholesky } from "../../../shared/cholesky.js";
import {
  bestPlace,
  leadOf,
  type Sharpness,
  sharpnessOf,
} from "../../../shared/model/blend/scores.js";
import type { ScoredPaper } from "./held-out.js";

/** Keeps a small sample near where it starts. */
const PENALTY = 10;
/** The papers judged have also chosen the weights, which flatters a sample of about so many. */
const FLATTERY = { papers: 20, logScale: 0.4 };
const MAX_STEPS = 12;
const LONGEST_STEP = 0.5;
const SHORTEST_STEP = 0.02;
/** Below -1, a longer lead would mean less confidence. */
const LEAST_EXPONENT = -0.95;

/**
 * Makes the best label's confidence match how often it is right: minimises the log loss of "right
 * or wrong" by Fisher scoring.
 */
export function fitSharpness(papers: readonly ScoredPaper[], toward: Sharpness): Sharpness {
  const judged = papers.map(({ truths, scores }) => {
    const best = bestPlace(scores);
    return { scores, best, lead: leadOf(scores), right: Number(truths.includes(best)) };
  });

  const fitted: Sharpness = [...toward];
  for (let step = 0; step < MAX_STEPS; step++) {
    const gradient = Float64Array.from(fitted, (value, i) => PENALTY * (value - toward[i]!));
    const information = Float64Array.of(PENALTY, 0, 0, PENALTY);
    for (const { scores, best, lead, right } of judged) {
      const { confidence, slope } = confidenceOf(scores, best, sharpnessOf(lead, fitted));
      const logLead = Math.log(1 + lead);
      const weight = confidence * (1 - confidence) * slope ** 2;
      gradient[0]! += (confidence - right) * slope;
      gradient[1]! += (confidence - right) * slope * logLead;
      information[0]! += weight;
      information[2]! += weight * logLead;
      information[3]! += weight * logLead ** 2;
    }
    const move = new Cholesky(information).solve(gradient);
    const exponentMove = Math.min(move[1]!, fitted[1] - LEAST_EXPONENT);
    const length = Math.hypot(move[0]!, move[1]!);
    // A move that the bound cuts is cut as a whole, so that it still leads downhill.
    const share = Math.min(1, LONGEST_STEP / length, move[1]! > 0 ? exponentMove / move[1]! : 1);
    fitted[0] -= share * move[0]!;
    fitted[1] -= share * move[1]!;
    if (share * length < SHORTEST_STEP) break;
  }
  const count = papers.reduce((sum, { weight }) => sum + weight, 0);
  const flattery = (FLATTERY.logScale * FLATTERY.papers) / (FLATTERY.papers + count);
  return [fitted[0] - flattery, fitted[1]];
}

/** The best label's confidence, and the slope of its log odds by the log of the sharpness. */
function confidenceOf(scores: Float64Array, best: number, sharpness: number) {
  let others = Number.MIN_VALUE;
  let gaps = 0;
  for (let label = 0; label < scores.length; label++) {
    if (label === best) continue;
    const gap = sharpness * (scores[best]! - scores[label]!);
    const odds = Math.exp(-gap);
    others += odds;
    gaps += odds * gap;
  }
  return { confidence: 1 / (1 + others), slope: gaps / others };
}
