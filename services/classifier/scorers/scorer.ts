import type { Features } from "../../../shared/features.js";

/** One way to score labels from counts. Labels are places in `RankedCounts.labels`. */
export interface Scorer {
  /** Fills in each label's score, and gives the number of known features that it used. */
  score(features: Features, scores: Float64Array): number;
  /** Turns scores into confidences that add up to 1, in place. */
  normalise(scores: Float64Array): void;
  /** Takes one label's score apart. */
  explain(features: Features, label: number): Explanation;
}

export interface Explanation {
  /** The part of the score that owes nothing to the features. */
  prior: number;
  parts: FeaturePart[];
}

export interface FeaturePart {
  kind: number;
  /** The feature's place in `Features`. */
  index: number;
  weight: number;
}

/** Calls `weigh` on each feature. It gives undefined for one that takes no part in the score. */
export function weighFeatures(
  features: Features,
  weigh: (kind: number, hash: number) => number | undefined,
): FeaturePart[] {
  const parts: FeaturePart[] = [];
  for (let kind = 0; kind + 1 < features[0]!; kind++) {
    for (let index = features[kind]!; index < features[kind + 1]!; index++) {
      const weight = weigh(kind, features[index]!);
      if (weight !== undefined) parts.push({ kind, index, weight });
    }
  }
  return parts;
}
