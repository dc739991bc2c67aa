import { type Features, kindNumber } from "../../../shared/features.js";
import type { Label } from "../../../shared/model/counts/labels.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { softmax } from "../../../shared/softmax.js";
import { type FeaturePart, type Scorer, weighFeatures } from "./scorer.js";

const SMOOTHING = 0.1;
const USED = (["keyword", "author", "venue", "abstract", "dimension"] as const).map(kindNumber);

/**
 * Multinomial naive Bayes. Each feature's log-likelihoods are centred over the labels, which
 * leaves the confidences as they are and makes positive evidence mean "speaks for this label".
 */
export class BayesScorer implements Scorer {
  readonly labels: readonly Label[];
  readonly ranks: Int32Array;
  readonly #counts: RankedCounts;
  readonly #scores: Float64Array;
  readonly #logPriors: Float64Array;
  /** The centred log-likelihood of a feature that the label has never had. */
  readonly #unseen: Float64Array;

  constructor(counts: RankedCounts) {
    const model = counts.counts;
    const vocabulary = USED.reduce((sum, kind) => sum + model.featuresOfKind(kind), 0);
    const unseen = Float64Array.from(counts.labels, ({ id }) => {
      const mass = USED.reduce((sum, kind) => sum + model.mass(id, kind), 0);
      return -Math.log(mass + SMOOTHING * vocabulary);
    });
    const mean = unseen.reduce((a, b) => a + b, 0) / unseen.length;
    this.labels = counts.labels;
    this.ranks = Int32Array.from(counts.labels.keys());
    this.#counts = counts;
    this.#scores = new Float64Array(counts.labels.length);
    this.#unseen = unseen.map((value) => value - mean);
    this.#logPriors = Float64Array.from(counts.labels, ({ papers }) =>
      Math.log(papers / model.papers),
    );
  }

  score(features: Features): Float64Array | undefined {
    const scores = this.#scores;
    const { row, ranks } = this.#counts;
    let known = 0;
    let allGains = 0;
    scores.set(this.#logPriors);
    this.#counts.prefetch(features, USED);
    for (const kind of USED) {
      for (let i = features[kind]!; i < features[kind + 1]!; i++) {
        if (!this.#counts.read(kind, features[i]!)) continue;
        known++;
        for (let cell = 0; cell < row.length; cell++) {
          scores[ranks[row.labels[cell]!]!]! += gain(row.counts[cell]!);
        }
      }
    }
    for (let label = 0; label < scores.length; label++) {
      allGains += scores[label]! - this.#logPriors[label]!;
    }
    for (let label = 0; label < scores.length; label++) {
      scores[label]! += known * this.#unseen[label]! - allGains / scores.length;
    }
    return known > 0 ? scores : undefined;
  }

  normalise = softmax;

  explain(features: Features, label: number): FeaturePart[] {
    const counts = this.#counts;
    return weighFeatures(features, (kind, hash) => {
      if (!USED.includes(kind) || !counts.read(kind, hash)) return undefined;
      const allGains = counts.labels.reduce((sum, _, rank) => sum + gain(counts.countOf(rank)), 0);
      return gain(counts.countOf(label)) - allGains / counts.labels.length + this.#unseen[label]!;
    });
  }
}

function gain(count: number): number {
  return Math.log(1 + count / SMOOTHING);
}
