import { CHANNELS } from "../../../shared/model/blend/channels.js";
import { addLinked, centre } from "../../../shared/model/blend/scores.js";
import { type BlendWeights, byLabel } from "../../../shared/model/blend/weights.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { type BlendPaper, type Contest, sizeScore } from "./contest.js";
import { FeatureScores } from "./feature-scores.js";
import { type FeaturePart, weighFeatures } from "./scorer.js";

/** Every label competes. Each has a bias, and related ones lend to each other. */
export class AllLabels implements Contest {
  readonly ranks: Int32Array;
  readonly #counts: RankedCounts;
  readonly #features: FeatureScores;
  readonly #fitted: ReturnType<typeof byLabel>;
  readonly #links: Float64Array | undefined;
  /** By the set of absent fields: each label's bias and what its size is worth. */
  readonly #priors: Float64Array[] = [];
  readonly #scores: Float64Array;
  readonly #centred: Float64Array;

  constructor(counts: RankedCounts, weights: BlendWeights) {
    this.ranks = Int32Array.from(counts.labels.keys());
    this.#counts = counts;
    this.#features = new FeatureScores(counts, weights);
    // Labels may have come and gone since the weights were fitted.
    this.#fitted = byLabel(weights, counts.labels);
    this.#links = weights.links.length > 0 ? this.#fitted.links() : undefined;
    this.#scores = new Float64Array(this.ranks.length);
    this.#centred = new Float64Array(this.ranks.length);
  }

  begin(paper: BlendPaper) {
    const scores = this.#scores;
    return { scores, known: this.#features.scorePaper(paper, scores) };
  }

  knownIn(channel: number): number {
    return this.#features.knownIn(channel);
  }

  finish(scores: Float64Array, { absent, inputs }: BlendPaper): void {
    this.#priors[absent] ??= this.#fitted
      .biases(absent)
      .map((bias, rank) => bias + sizeScore(this.#counts.labels[rank]!.papers, inputs));
    const priors = this.#priors[absent];
    for (let rank = 0; rank < scores.length; rank++) scores[rank]! += priors[rank]!;
    this.relate(scores);
    const { offsets } = this.#fitted;
    for (let rank = 0; rank < scores.length; rank++) scores[rank]! += offsets[rank]!;
  }

  relate(scores: Float64Array): void {
    centre(scores);
    if (!this.#links) return;
    this.#centred.set(scores);
    addLinked(scores, this.#centred, this.#links);
  }

  explain({ lists }: BlendPaper, place: number): FeaturePart[] {
    const scores = new Float64Array(this.ranks.length);
    const weigh = (channel: number, hash: number) => {
      if (!this.#features.scoreFeature(channel, hash, scores)) return undefined;
      this.relate(scores);
      return scores[place]!;
    };
    return weighFeatures(lists, weigh, CHANNELS.length);
  }
}
