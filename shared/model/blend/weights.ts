import { KINDS, type Kind } from "../../features.js";

/** What the blend fits. It is plain JSON. */
export interface BlendWeights {
  /** One for each view of each kind, shared by all labels. */
  inputs: number[];
  /** The folded names that the next two are ordered by. Any other label has no bias and no links. */
  labels: string[];
  biases: number[];
  /** At `from * labels + to`: the share of one label's score that another gains. It may be empty. */
  links: number[];
  /** See `sharpnessOf`. */
  sharpness: Sharpness;
}

export type Sharpness = [logScale: number, exponent: number];

const BUILT_IN: Record<Kind, number[]> = {
  keyword: [1, 0.05, 0.2, 0.1],
  author: [0.5, 0.1, 0.15, 0],
  pair: [0.3, 0, 0, 0],
  venue: [0.5, 0.1, 0.15, 0],
  abstract: [0.5, 0.05, 0.2, 0.2],
  bigram: [0.3, 0.06, 0.1, 0],
  stem: [0.7, 0, 0.2, 0.2],
  "venue-word": [0.3, 0, 0.2, 0],
  dimension: [0.5, 0.05, 0.2, 0.4],
};

/** Where a fit starts and what it shrinks toward, so that a model of twenty papers behaves. */
export const BUILT_IN_WEIGHTS: BlendWeights = {
  inputs: KINDS.flatMap((kind) => BUILT_IN[kind]),
  labels: [],
  biases: [],
  links: [],
  sharpness: [0, 0],
};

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
