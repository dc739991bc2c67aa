import { type Features, KINDS } from "../../../shared/features.js";
import type { Ancestry } from "../../../shared/model/blend/ancestry.js";
import type { Calibration } from "../../../shared/model/blend/calibration.js";
import type { Label } from "../../../shared/model/counts/labels.js";

/** One way to score labels from counts. All but `score` speak of the paper that was scored last. */
export interface Scorer {
  /**
   * The scores of the labels in the running, ordered by name, or undefined if it knows nothing of
   * the paper. The array holds until the next call.
   */
  score(features: Features): Float64Array | undefined;
  /** All labels, ordered by name. */
  readonly labels: readonly Label[];
  /** For each score, its label's place among those. */
  readonly ranks: Int32Array;
  /** Turns scores into shares that add up to 1, in place. */
  normalise(scores: Float64Array): void;
  /** Takes one label's score apart. */
  explain(features: Features, place: number): FeaturePart[];
  /** What the label's ancestors add to its score, where they do. */
  lentTo?(place: number): number;
  /** Of `labels`, if it has one anyway. */
  readonly ancestry?: Ancestry;
  /** Without these two, confidences are the shares. */
  readonly calibration?: Calibration;
  chanceOfAnyLabel?(best: number): number;
}

export function nameAt({ labels, ranks }: Scorer, place: number): string {
  return labels[ranks[place]!]!.name;
}

/** What one feature adds to a score. What the parts leave over is the label's prior. */
export interface FeaturePart {
  /** Whether it is by the word's meaning, and not by its counts. */
  isMeaning?: boolean;
  /** The feature's place in `Features`. */
  index: number;
  weight: number;
}

/** Calls `weigh` on each feature. It gives undefined for one that takes no part in the score. */
export function weighFeatures(
  features: Features,
  weigh: (kind: number, hash: number) => number | undefined,
  kinds: number = KINDS.length,
): FeaturePart[] {
  const parts: FeaturePart[] = [];
  for (let kind = 0; kind < kinds; kind++) {
    for (let index = features[kind]!; index < features[kind + 1]!; index++) {
      const weight = weigh(kind, features[index]!);
      if (weight !== undefined) parts.push({ index, weight });
    }
  }
  return parts;
}
