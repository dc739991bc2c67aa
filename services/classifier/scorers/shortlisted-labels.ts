import { CHANNELS } from "../../../shared/model/blend/channels.js";
import { SHORTLIST_LENGTH, Shortlist } from "../../../shared/model/blend/shortlist.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import { type BlendWeights, declaredLabels } from "../../../shared/model/blend/weights.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { type BlendPaper, type Contest, sizeScore } from "./contest.js";
import type { FeaturePart } from "./scorer.js";

const WIDTH = CHANNELS.length * VIEWS;
const COLUMNS = CHANNELS.map((_, channel) => channel * VIEWS);

/** Only a shortlist competes, so a paper's cost does not follow the number of labels. */
export class ShortlistedLabels implements Contest {
  readonly #counts: RankedCounts;
  readonly #shortlist: Shortlist;
  readonly #target = { to: new Float32Array(SHORTLIST_LENGTH * WIDTH), at: 0, stride: WIDTH };
  readonly #scores = new Float64Array(SHORTLIST_LENGTH);
  /** Of the channels that the last paper has. */
  #columns: number[] = [];

  constructor(counts: RankedCounts, weights: BlendWeights) {
    this.#counts = counts;
    this.#shortlist = new Shortlist(counts, declaredLabels(weights));
  }

  get ranks(): Int32Array {
    return this.#shortlist.ranks;
  }

  begin({ lists, inputs, meaning }: BlendPaper) {
    const shortlist = this.#shortlist;
    shortlist.rows.read(lists);
    shortlist.choose(meaning);
    this.#columns = COLUMNS.filter((_, channel) => shortlist.known[channel]! > 0);
    this.#target.to.fill(0);
    shortlist.addViews(this.#target, COLUMNS);
    const scores = this.#scores.subarray(0, shortlist.ranks.length);
    for (let place = 0; place < scores.length; place++) scores[place] = this.#weigh(place, inputs);
    return { scores, known: shortlist.rows.features.length };
  }

  knownIn(channel: number): number {
    return this.#shortlist.known[channel]!;
  }

  finish(scores: Float64Array, { inputs }: BlendPaper): void {
    for (let place = 0; place < scores.length; place++) {
      scores[place]! += sizeScore(this.#counts.labels[this.ranks[place]!]!.papers, inputs);
    }
  }

  relate(): void {}

  explain({ inputs }: BlendPaper, place: number): FeaturePart[] {
    return this.#shortlist.rows.features.map((feature) => {
      this.#target.to.fill(0);
      this.#shortlist.addFeature(feature, { ...this.#target, at: COLUMNS[feature.channel]! });
      return { index: feature.at, weight: this.#weigh(place, inputs) };
    });
  }

  #weigh(place: number, inputs: Float64Array): number {
    const { to } = this.#target;
    let score = 0;
    for (const first of this.#columns) {
      for (let input = first; input < first + VIEWS; input++) {
        score += to[place * WIDTH + input]! * inputs[input]!;
      }
    }
    return score;
  }
}
