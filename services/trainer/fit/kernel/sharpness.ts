// The loss of "right or wrong" for the best label, by the sharpness of shared/model/blend/scores.ts.

import { add } from "../../../../shared/kernel/doubles";
import { addProduct, sumLanes } from "../../../../shared/kernel/floats";
import { Paper, paperAt } from "./papers";
import { closeRow, exp } from "./softmax";

/**
 * Adds to five 64-bit sums: the slopes by the sharpness's two numbers, and the lower triangle of
 * Fisher's information. `row` is room for a number a label.
 */
export function addSharpness(
  from: usize,
  to: usize,
  logScale: f32,
  exponent: f32,
  row: usize,
  sums: usize,
): void {
  for (let at = from; at < to; at += 4) {
    const paper = paperAt(at);
    const best = bestPlace(paper);
    const logLead = logLeadOf(paper, best);
    const sharpness = f32x4.splat(Mathf.exp(logScale + exponent * logLead));
    const top = v128.load32_splat(paper.scores + 4 * best);
    for (let i = 0; i < paper.labels; i += 4) {
      const behind = f32x4.sub(v128.load(paper.scores + 4 * i), top);
      v128.store(row + 4 * i, f32x4.mul(behind, sharpness));
    }
    closeRow(row, paper.labels);
    store<f32>(row + 4 * best, load<f32>(row + 4 * paper.labels));

    let allOdds = f32x4.splat(0);
    let allLogs = allOdds;
    for (let i = 0; i < paper.labels; i += 4) {
      const odds = exp(v128.load(row + 4 * i));
      allOdds = f32x4.add(allOdds, odds);
      allLogs = addProduct(allLogs, odds, v128.load(row + 4 * i));
    }
    const others = f64(sumLanes(allOdds));
    if (others === 0) continue;
    // The slope of the best label's log odds by the logarithm of the sharpness.
    const slope = -f64(sumLanes(allLogs)) / others;
    const confidence = 1 / (1 + others);
    const error = (confidence - f64(isTrue(paper, best))) * slope;
    const information = confidence * (1 - confidence) * slope * slope;
    add(sums, 0, error);
    add(sums, 1, error * logLead);
    add(sums, 2, information);
    add(sums, 3, information * logLead);
    add(sums, 4, information * logLead * logLead);
  }
}

/** Gives the sum of ln(1 + lead). */
export function sumLogLeads(from: usize, to: usize): f64 {
  let sum: f64 = 0;
  for (let at = from; at < to; at += 4) sum += logLeadOf(paperAt(at), bestPlace(paperAt(at)));
  return sum;
}

/** Has the loss multiply each paper's scores by the sharpness that they have now. */
export function temper(from: usize, to: usize, logScale: f32, exponent: f32): void {
  for (let at = from; at < to; at += 4) {
    const paper = paperAt(at);
    paper.scale = Mathf.exp(logScale + exponent * logLeadOf(paper, bestPlace(paper)));
  }
}

function bestPlace(paper: Paper): i32 {
  let best = 0;
  for (let place = 1; place < paper.labels; place++) {
    const isBetter = load<f32>(paper.scores + 4 * place) > load<f32>(paper.scores + 4 * best);
    best = select(place, best, isBetter);
  }
  return best;
}

function logLeadOf(paper: Paper, best: i32): f32 {
  let sums = f32x4.splat(0);
  for (let i = 0; i < paper.labels; i += 4) sums = f32x4.add(sums, v128.load(paper.scores + 4 * i));
  const mean = sumLanes(sums) / f32(paper.labels);
  const lead = load<f32>(paper.scores + 4 * best) - mean;
  return Mathf.log(1 + max(lead, 0));
}

function isTrue(paper: Paper, place: i32): bool {
  for (let i = 0; i < paper.truthCount; i++) if (paper.truth(i) === place) return true;
  return false;
}
