import type { Features } from "../../../shared/features.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import { GROUPS } from "../../../shared/model/blend/weights.js";
import type { Label } from "../../../shared/model/counts/labels.js";
import { VECTOR_LENGTH } from "../../../shared/model/meaning/layout.js";
import type { MeaningSums } from "../../../shared/model/meaning/sums.js";
import { COSINE_VIEW, MeaningViews, type Target } from "../../../shared/model/meaning/views.js";

/** Of the groups "ridge", "cosine" and "nearest". */
const FIRST_INPUT = GROUPS.indexOf("ridge") * VIEWS;

/** What the meaning of a paper's words adds to its labels' scores. */
export class MeaningScores {
  readonly views: MeaningViews;
  /** The last paper's. */
  readonly vector = new Float32Array(VECTOR_LENGTH);
  readonly #target: Target;

  constructor(sums: MeaningSums, labels: readonly Label[]) {
    this.views = new MeaningViews(sums, labels);
    this.#target = { to: new Float32Array(0), at: 0, stride: this.views.width };
  }

  /** Tells whether the table has any of the paper's words. */
  read(features: Features): boolean {
    return this.views.embed(features, this.vector);
  }

  /** Adds the last paper's scores or, after that, those of one `share` of its vector. */
  add(ranks: Int32Array, inputs: Float64Array, scores: Float64Array, share?: Float32Array): void {
    const { views } = this;
    const { width } = views;
    const target = this.#target;
    if (target.to.length < ranks.length * width) target.to = new Float32Array(ranks.length * width);
    if (!share) views.findNeighbours(this.vector, ranks);
    views.write(share ?? this.vector, ranks, target);
    const { to } = target;
    for (let place = 0; place < ranks.length; place++) {
      let score = 0;
      for (let view = 0; view < width; view++) {
        score += to[place * width + view]! * inputs[FIRST_INPUT + view]!;
      }
      scores[place]! += score;
    }
  }

  /** As of the last `add`. */
  cosineAt(place: number): number {
    return this.#target.to[place * this.views.width + COSINE_VIEW]!;
  }
}
