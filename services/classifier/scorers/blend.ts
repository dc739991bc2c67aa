import { VIEWS, Views } from "../../../shared/blend/views.js";
import type { BlendWeights } from "../../../shared/blend/weights.js";
import type { RankedCounts } from "../../../shared/counts/ranked.js";
import { FEATURES_START, type Features, KINDS } from "../../../shared/features.js";
import { softmax } from "../../../shared/softmax.js";
import { type Explanation, type Scorer, weighFeatures } from "./scorer.js";

/** A fitted weighted sum of the views of each kind, plus a bias for each label. */
export class BlendScorer implements Scorer {
  readonly #views: Views;
  readonly #weights: Float64Array;
  readonly #biases: Float64Array;

  constructor(counts: RankedCounts, weights: BlendWeights) {
    const biases = new Map(weights.biases);
    this.#views = new Views(counts);
    this.#weights = Float64Array.from(weights.inputs);
    this.#biases = Float64Array.from(counts.labels, ({ key }) => biases.get(key) ?? 0);
  }

  score(features: Features, scores: Float64Array): number {
    const known = this.#views.compute(features);
    scores.set(this.#biases);
    this.#addInputs(scores);
    return known;
  }

  normalise = softmax;

  explain(features: Features, label: number): Explanation {
    this.#views.compute(features);
    const known = this.#views.known.slice();
    const scores = new Float64Array(this.#biases.length);
    // The score is linear in the features: each adds what it would alone, over its kind's divisor.
    const parts = weighFeatures(features, (kind, hash) => {
      if (this.#views.compute(loneFeature(kind, hash)) === 0) return undefined;
      this.#addInputs(scores.fill(0));
      return scores[label]! / Math.sqrt(known[kind]!);
    });
    return { prior: this.#biases[label]!, parts };
  }

  #addInputs(scores: Float64Array): void {
    const { inputs, known } = this.#views;
    for (let kind = 0; kind < KINDS.length; kind++) {
      if (known[kind] === 0) continue;
      for (let input = kind * VIEWS; input < (kind + 1) * VIEWS; input++) {
        const weight = this.#weights[input]!;
        const start = input * scores.length;
        for (let label = 0; label < scores.length; label++) {
          scores[label]! += weight * inputs[start + label]!;
        }
      }
    }
  }
}

function loneFeature(kind: number, hash: number): Features {
  const features = new Uint32Array(FEATURES_START + 1).fill(FEATURES_START);
  features.fill(FEATURES_START + 1, kind + 1);
  features[FEATURES_START] = hash;
  return features;
}
