import type { Features } from "../../../shared/features.js";
import {
  addLinked,
  type BlendWeights,
  centre,
  leadOf,
  type Sharpness,
  sharpnessOf,
} from "../../../shared/model/blend/weights.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { softmax } from "../../../shared/softmax.js";
import { FeatureScores } from "./feature-scores.js";
import { type Explanation, type Scorer, weighFeatures } from "./scorer.js";

/**
 * The default scorer. It sums the weighted views of each kind's features over the root of their
 * number, centres the sum, lets related labels lend to each other, and adds each label's bias.
 */
export class BlendScorer implements Scorer {
  readonly #features: FeatureScores;
  readonly #biases: Float64Array;
  readonly #links: Float64Array | undefined;
  readonly #sharpness: Sharpness;
  readonly #sums: Float64Array;

  constructor(counts: RankedCounts, weights: BlendWeights) {
    // Labels may have come and gone since the weights were fitted.
    const fitted = new Map(weights.labels.map((key, place) => [key, place]));
    const places = counts.labels.map(({ key }) => fitted.get(key) ?? Number.NaN);
    this.#features = new FeatureScores(counts, weights.inputs);
    this.#biases = Float64Array.from(places, (place) => weights.biases[place] ?? 0);
    this.#sharpness = weights.sharpness;
    this.#sums = new Float64Array(places.length);
    if (weights.links.length === 0) return;
    const link = (from: number, to: number) => weights.links[from * fitted.size + to] ?? 0;
    this.#links = Float64Array.from(places.flatMap((from) => places.map((to) => link(from, to))));
  }

  score(features: Features, scores: Float64Array): number {
    const known = this.#features.addPaper(features, scores.fill(0));
    this.#relate(scores);
    for (let label = 0; label < scores.length; label++) scores[label]! += this.#biases[label]!;
    return known;
  }

  normalise(scores: Float64Array): void {
    const sharpness = sharpnessOf(leadOf(scores), this.#sharpness);
    for (let label = 0; label < scores.length; label++) scores[label]! *= sharpness;
    softmax(scores);
  }

  explain(features: Features, label: number): Explanation {
    const scores = new Float64Array(this.#biases.length);
    this.score(features, scores);
    // The score is linear in the features: each adds what it would alone, over its kind's divisor.
    const parts = weighFeatures(features, (kind, hash) => {
      if (!this.#features.addFeature(kind, hash, scores.fill(0))) return undefined;
      this.#relate(scores);
      return scores[label]! / Math.sqrt(this.#features.known[kind]!);
    });
    return { prior: this.#biases[label]!, parts };
  }

  #relate(scores: Float64Array): void {
    centre(scores);
    if (!this.#links) return;
    this.#sums.set(scores);
    addLinked(scores, this.#sums, this.#links);
  }
}
