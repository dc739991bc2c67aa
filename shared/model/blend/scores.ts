import { softmax } from "../../softmax.js";

export type Sharpness = [logScale: number, exponent: number];

/** How far the best score stands above the mean. */
export function leadOf(scores: Float64Array): number {
  let best = Number.NEGATIVE_INFINITY;
  let sum = 0;
  for (let label = 0; label < scores.length; label++) {
    best = Math.max(best, scores[label]!);
    sum += scores[label]!;
  }
  return Math.max(0, best - sum / scores.length);
}

/**
 * What a paper's scores are multiplied by before softmax. Evidence repeats itself, so a long lead
 * means less than it says, and a short one more.
 */
export function sharpnessOf(lead: number, [logScale, exponent]: Sharpness): number {
  return Math.exp(logScale + exponent * Math.log(1 + lead));
}

/** Turns scores into shares that add up to 1, in place. */
export function toShares(scores: Float64Array, sharpness: Sharpness): void {
  const scale = sharpnessOf(leadOf(scores), sharpness);
  for (let label = 0; label < scores.length; label++) scores[label]! *= scale;
  softmax(scores);
}

/** Ties go to the earlier place. */
export function bestPlace(scores: Float64Array): number {
  let best = 0;
  for (let place = 1; place < scores.length; place++) {
    if (scores[place]! > scores[best]!) best = place;
  }
  return best;
}

export function centre(scores: Float64Array): void {
  let sum = 0;
  for (let label = 0; label < scores.length; label++) sum += scores[label]!;
  for (let label = 0; label < scores.length; label++) scores[label]! -= sum / scores.length;
}

/** Adds to `scores` what the links make of `centred`. */
export function addLinked(scores: Float64Array, centred: Float64Array, links: Float64Array): void {
  const size = scores.length;
  for (let from = 0; from < size; from++) {
    const value = centred[from]!;
    for (let to = 0; to < size; to++) scores[to]! += value * links[from * size + to]!;
  }
}
