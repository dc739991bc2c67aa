import { ARTICLE_WEIGHTS, type Features, KINDS, perKind } from "../../../shared/features.js";
import type { Label } from "../../../shared/model/counts/labels.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { type FeaturePart, type Scorer, weighFeatures } from "./scorer.js";

const WEIGHTS = perKind({ ...ARTICLE_WEIGHTS, dimension: 1 });
const USED = [...KINDS.keys()].filter((kind) => WEIGHTS[kind] !== 0);

/**
 * The Paper Classifier of Akritidis, Bozanis and Fevgas (2018):
 * a label's score is the sum over the features of w_f |X_f,y| / |X_f|.
 */
export class PaperScorer implements Scorer {
  readonly labels: readonly Label[];
  readonly ranks: Int32Array;
  readonly #counts: RankedCounts;
  readonly #scores: Float64Array;

  constructor(counts: RankedCounts) {
    this.labels = counts.labels;
    this.ranks = Int32Array.from(counts.labels.keys());
    this.#counts = counts;
    this.#scores = new Float64Array(counts.labels.length);
  }

  score(features: Features): Float64Array | undefined {
    const scores = this.#scores;
    const { row, ranks } = this.#counts;
    let known = 0;
    scores.fill(0);
    this.#counts.prefetch(features, USED);
    for (const kind of USED) {
      for (let i = features[kind]!; i < features[kind + 1]!; i++) {
        if (!this.#counts.read(kind, features[i]!)) continue;
        known++;
        for (let cell = 0; cell < row.length; cell++) {
          scores[ranks[row.labels[cell]!]!]! += WEIGHTS[kind]! * (row.counts[cell]! / row.total);
        }
      }
    }
    return known > 0 ? scores : undefined;
  }

  normalise(scores: Float64Array): void {
    const sum = scores.reduce((a, b) => a + b);
    for (let label = 0; label < scores.length; label++) scores[label]! /= sum;
  }

  explain(features: Features, label: number): FeaturePart[] {
    const counts = this.#counts;
    return weighFeatures(features, (kind, hash) => {
      if (WEIGHTS[kind] === 0 || !counts.read(kind, hash)) return undefined;
      return WEIGHTS[kind]! * (counts.countOf(label) / counts.row.total);
    });
  }
}
