import { KINDS, type Kind } from "../features.js";

/** What the blend fits. It is plain JSON. */
export interface BlendWeights {
  /** One for each view of each kind, shared by all labels. */
  inputs: number[];
  /** By folded label name. A label that is not listed has a bias of 0. */
  biases: [label: string, bias: number][];
}

const BUILT_IN: Record<Kind, number[]> = {
  keyword: [0.5, 0.2, 0.1],
  author: [0.5, 0.1, 0.1],
  pair: [0.1, 0.02, 0.02],
  venue: [0.5, 0.2, 0.1],
  abstract: [0.5, 0.4, 0.1],
  bigram: [0.3, 0.1, 0.05],
  stem: [0.3, 0.2, 0.05],
  "venue-word": [0.3, 0.2, 0.05],
  dimension: [0.5, 0.4, 0.1],
};

/** Where a fit starts and what it shrinks toward, so that a model of twenty papers behaves. */
export const BUILT_IN_WEIGHTS: BlendWeights = {
  inputs: KINDS.flatMap((kind) => BUILT_IN[kind]),
  biases: [],
};
