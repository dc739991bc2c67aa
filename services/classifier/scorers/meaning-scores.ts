import type { Features } from "../../../shared/features.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import { GROUPS } from "../../../shared/model/blend/weights.js";
import type { Label } from "../../../shared/model/counts/labels.js";
import { VECTOR_LENGTH } from "../../../shared/model/meaning/layout.js";
import type { MeaningSums } from "../../../shared/model/meaning/sums.js";
import { COSINE_VIEW, MeaningViews } from "../../../shared/model/meaning/views.js";

/** The groups "ridge" and "cosine". */
const FIRST_INPUT = GROUPS.indexOf("ridge") * VIEWS;
const WIDTH = 2 * VIEWS;

/** What the meaning of a paper's words adds to its labels' scores. */
export class MeaningScores {
  readonly views: MeaningViews;
  /** The last paper's. */
  readonly vector = new Float32Array(VECTOR_LENGTH);
  readonly #target = { to: new Float32Array(0), at: 0, stride: WIDTH };

  constructor(sums: MeaningSums, labels: readonly Label[]) {
    this.views = new MeaningViews(sums, labels);
  }

  /** Tells whether the table has any of the paper's words. */
  read(features: Features): boolean {
    return this.views.embed(features, this.vector);
  }

  add(
    ranks: Int32Array,
    inputs: Float64Array,
    scores: Float64Array,
    vector: Float32Array = this.vector,
  ): void {
    const target = this.#target;
    if (target.to.length < ranks.length * WIDTH) target.to = new Float32Array(ranks.length * WIDTH);
    this.views.write(vector, ranks, target);
    const { to } = target;
    for (let place = 0; place < ranks.length; place++) {
      for (let view = 0; view < WIDTH; view++) {
        scores[place]! += to[place * WIDTH + view]! * inputs[FIRST_INPUT + view]!;
      }
    }
  }

  /** As of the last `add`. */
  cosineAt(place: number): number {
    return this.#target.to[place * WIDTH + COSINE_VIEW]!;
  }
}
