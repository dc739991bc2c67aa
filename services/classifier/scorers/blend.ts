import type { Features } from "../../../shared/features.js";
import { Ancestry } from "../../../shared/model/blend/ancestry.js";
import { builtInWeights } from "../../../shared/model/blend/built-in.js";
import { type Calibration, chanceOfAnyLabel } from "../../../shared/model/blend/calibration.js";
import { ChannelReader } from "../../../shared/model/blend/channels.js";
import { absentFields } from "../../../shared/model/blend/fields.js";
import {
  RECALL_VIEW,
  recall,
  recallKind,
  recallWeight,
} from "../../../shared/model/blend/recall.js";
import { toShares } from "../../../shared/model/blend/scores.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import {
  type BlendWeights,
  declaredLabels,
  inputWeights,
} from "../../../shared/model/blend/weights.js";
import type { Counts } from "../../../shared/model/counts/counts.js";
import type { Label } from "../../../shared/model/counts/labels.js";
import { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { AllLabels } from "./all-labels.js";
import type { BlendPaper, Contest } from "./contest.js";
import { MeaningScores } from "./meaning-scores.js";
import type { FeaturePart, Scorer } from "./scorer.js";
import { ShortlistedLabels } from "./shortlisted-labels.js";

/** Model files of version 1 score up to so many. More, that came since the last fit, get a shortlist. */
const MOST_LABELS_SCORED = 2000;

/**
 * The default scorer: a weighted sum of views of the counts and of meaning, with weights that suit
 * the fields that the paper has.
 */
export class BlendScorer implements Scorer {
  readonly calibration: Calibration;
  readonly #counts: RankedCounts;
  readonly #weights: BlendWeights;
  readonly #channels: ChannelReader;
  readonly #meaning: MeaningScores | undefined;
  readonly #contest: Contest;
  /** By the set of absent fields. */
  readonly #inputs: Float64Array[] = [];
  readonly ancestry: Ancestry;
  #paper!: BlendPaper;
  #beforeLending: Float64Array | undefined;

  constructor(counts: Counts, fitted: BlendWeights) {
    const isOutgrown = !fitted.shortlist && counts.labels.list().length > MOST_LABELS_SCORED;
    const weights = isOutgrown ? builtInWeights(true, false) : fitted;
    const ranked = new RankedCounts(counts, declaredLabels(weights));
    this.calibration = weights.calibration;
    this.#counts = ranked;
    this.#weights = weights;
    this.ancestry = new Ancestry(ranked.labels);
    this.#channels = new ChannelReader(weights);
    this.#meaning = weights.meaning && new MeaningScores(weights.meaning, ranked.labels);
    this.#contest = new (weights.shortlist ? ShortlistedLabels : AllLabels)(ranked, weights);
  }

  score(features: Features): Float64Array | undefined {
    const absent = absentFields(features);
    this.#inputs[absent] ??= inputWeights(this.#weights, absent);
    const inputs = this.#inputs[absent];
    const meaning = this.#meaning?.read(features) ? this.#meaning : undefined;
    this.#paper = { lists: this.#channels.read(features), absent, inputs, meaning };

    const { scores, known } = this.#contest.begin(this.#paper);
    if (scores.length === 0 || (known === 0 && !meaning)) return undefined;
    this.#meaning?.add(this.#contest.ranks, inputs, scores);
    this.#addRecalled(features, scores);
    this.#contest.finish(scores, this.#paper);
    const { lending } = this.#weights;
    if (lending) {
      this.#beforeLending = scores.slice();
      this.ancestry.lend(this.ranks, scores, lending);
    }
    return scores;
  }

  lentTo(place: number): number {
    const { lending } = this.#weights;
    if (!lending) return 0;
    const scores = this.#beforeLending!.slice();
    this.ancestry.lend(this.ranks, scores, lending.with(0, 0));
    return scores[place]!;
  }

  get labels(): readonly Label[] {
    return this.#counts.labels;
  }

  get ranks(): Int32Array {
    return this.#contest.ranks;
  }

  normalise(scores: Float64Array): void {
    toShares(scores, this.#weights.sharpness);
  }

  chanceOfAnyLabel(best: number): number {
    const { typicalCosine } = this.calibration;
    if (typicalCosine === undefined) return 1;
    const { counts, labels } = this.#counts;
    const cosine = this.#paper.meaning?.cosineAt(best);
    return chanceOfAnyLabel({
      papers: counts.papers,
      labels: labels.length,
      typicalCosine,
      cosine,
    });
  }

  /** The score is linear in the features and in the words, so each adds what it would alone. */
  explain(features: Features, place: number): FeaturePart[] {
    const contest = this.#contest;
    const { inputs, meaning } = this.#paper;
    const byCounts = contest
      .explain(this.#paper, place)
      .map(({ index, weight }) => ({ index: this.#channels.sourceOf(index), weight }));
    const byMeaning = (meaning?.views.sharesOf(features) ?? []).map(({ index, vector }) => {
      const scores = new Float64Array(contest.ranks.length);
      meaning?.add(contest.ranks, inputs, scores, vector);
      contest.relate(scores);
      return { isMeaning: true, index, weight: scores[place]! };
    });
    const scale = this.#weights.lending?.[0] ?? 1;
    const parts = [...byCounts, ...byMeaning, ...this.#explainRecalled(features, place)];
    return parts.map((part) => ({ ...part, weight: scale * part.weight }));
  }

  /** Tells whether the title is known. */
  #addRecalled(features: Features, scores: Float64Array): boolean {
    const { inputs } = this.#paper;
    const fitted = inputs[inputs.length - VIEWS + RECALL_VIEW]!;
    const kind = recallKind(features);
    const isAllKnown = this.#contest.knownIn(kind) === features[kind + 1]! - features[kind]!;
    const recalled = fitted !== 0 && isAllKnown && recall(this.#counts, features);
    if (!recalled) return false;
    this.ranks.forEach((rank, place) => {
      scores[place]! += recallWeight(fitted, this.labels[rank]!.papers) * (recalled.get(rank) ?? 0);
    });
    return true;
  }

  /** The features by which the title is known share what that adds. */
  #explainRecalled(features: Features, place: number): FeaturePart[] {
    const scores = new Float64Array(this.ranks.length);
    if (!this.#addRecalled(features, scores)) return [];
    this.#contest.relate(scores);
    const kind = recallKind(features);
    const [start, length] = [features[kind]!, features[kind + 1]! - features[kind]!];
    return Array.from({ length }, (_, i) => ({
      index: start + i,
      weight: scores[place]! / length,
    }));
  }
}
