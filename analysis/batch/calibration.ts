import { softmax } from "../../shared/softmax.js";
import type { BatchOptions } from "../options.js";
import type { TermTable } from "../vectors/term-table.js";
import { assignFolds, type HeldOut, holdOutFold } from "./fit.js";

/** Platt's sigmoid from a margin to a probability. All labels share it, so no ranking changes. */
export interface Calibration {
  slope: number;
  midpoint: number;
}

const FOLDS = 5;
/** Two numbers are fitted, so more papers than this add only time. */
const ENOUGH_PAPERS = 3000;
const MOST_SCORES = 400_000;
const MIDPOINTS = [-0.5, -0.375, -0.25, -0.125, 0, 0.25, 0.5, 1];
const LOG_SLOPES = { from: -3, to: 9 };
const SEARCH_STEPS = 14;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Turns scores into confidences that add up to 1, in place. Uncalibrated scores are log odds. */
export function toConfidences(scores: Float64Array, calibration: Calibration | null): void {
  if (calibration) {
    for (let i = 0; i < scores.length; i++) {
      scores[i] = logSigmoid(calibration.slope * (scores[i]! - calibration.midpoint));
    }
  }
  softmax(scores);
}

/** Fits the sigmoid by log loss, on training papers scored by models that did not learn them. */
export function calibrate(table: TermTable, options: BatchOptions): Calibration | null {
  const foldOf = assignFolds(table, FOLDS);
  let held: HeldOut[] = [];
  for (let fold = 0; fold < FOLDS && held.length < ENOUGH_PAPERS; fold++) {
    held = held.concat(holdOutFold(table, foldOf, fold, options).filter(({ scores }) => scores));
  }
  if (held.length === 0) return null;
  const stride = Math.ceil((held.length * table.labels.length) / MOST_SCORES);
  const papers = held.filter((_, i) => i % stride === 0);
  const fits = MIDPOINTS.map((midpoint) => {
    const { at, value } = minimise((x) => logLoss(papers, { slope: Math.exp(x), midpoint }));
    return { calibration: { slope: Math.exp(at), midpoint }, value };
  });
  return fits.reduce((a, b) => (b.value < a.value ? b : a)).calibration;
}

function logLoss(papers: HeldOut[], calibration: Calibration): number {
  const logShares = new Float64Array(papers[0]!.scores!.length);
  // As if one more paper had gone wrong, so that a few easy papers do not prove certainty.
  const doubt = 1 / (papers.length + 2);
  let loss = 0;
  for (const { label, scores } of papers) {
    let best = Number.NEGATIVE_INFINITY;
    for (let i = 0; i < logShares.length; i++) {
      logShares[i] = logSigmoid(calibration.slope * (scores![i]! - calibration.midpoint));
      best = Math.max(best, logShares[i]!);
      loss -= logShares[i]! * (doubt / logShares.length + (i === label ? 1 - doubt : 0));
    }
    let sum = 0;
    for (let i = 0; i < logShares.length; i++) sum += Math.exp(logShares[i]! - best);
    loss += best + Math.log(sum);
  }
  return loss;
}

function logSigmoid(x: number): number {
  return Math.min(x, 0) - Math.log1p(Math.exp(-Math.abs(x)));
}

/** Golden-section search over the logarithm of the slope. */
function minimise(lossAt: (x: number) => number): { at: number; value: number } {
  const probe = (at: number) => ({ at, value: lossAt(at) });
  let { from, to } = LOG_SLOPES;
  let lower = probe(to - GOLDEN * (to - from));
  let upper = probe(from + GOLDEN * (to - from));
  for (let step = 0; step < SEARCH_STEPS; step++) {
    if (lower.value <= upper.value) {
      to = upper.at;
      [lower, upper] = [probe(to - GOLDEN * (to - from)), lower];
    } else {
      from = lower.at;
      [lower, upper] = [upper, probe(from + GOLDEN * (to - from))];
    }
  }
  return lower;
}
