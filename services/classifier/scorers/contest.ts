import type { Features } from "../../../shared/features.js";
import { VIEWS, writeSizeViews } from "../../../shared/model/blend/views.js";
import type { MeaningScores } from "./meaning-scores.js";
import type { FeaturePart } from "./scorer.js";

/** A paper as the blend has read it. */
export interface BlendPaper {
  /** Its features by channel. */
  lists: Features;
  absent: number;
  /** The weight of each view of each group, for a paper that lacks those fields. */
  inputs: Float64Array;
  /** Undefined if none of its words has a meaning. */
  meaning: MeaningScores | undefined;
}

/** Which labels compete for a paper, and what the counts say of them. */
export interface Contest {
  /** The last paper's labels, ascending. */
  readonly ranks: Int32Array;
  /** Scores the labels by the paper's features, and tells how many of those are known. */
  begin(paper: BlendPaper): { scores: Float64Array; known: number };
  /** How many of the last paper's features in one channel are known. */
  knownIn(channel: number): number;
  /** Adds what each label has before any evidence, and relates the scores. */
  finish(scores: Float64Array, paper: BlendPaper): void;
  /** Passes some part of the scores from label to label, as `finish` does with the whole. */
  relate(scores: Float64Array): void;
  /** Each known feature's part in a label's finished score, by its index in `lists`. */
  explain(paper: BlendPaper, place: number): FeaturePart[];
}

const sizeViews = new Float32Array(VIEWS);

/** The group "label" is the last. */
export function sizeScore(papers: number, inputs: Float64Array): number {
  writeSizeViews(papers, sizeViews, 0);
  let score = 0;
  for (let view = 0; view < VIEWS; view++) {
    score += sizeViews[view]! * inputs[inputs.length - VIEWS + view]!;
  }
  return score;
}
