import { ancestorsOf, PATH_SEPARATOR } from "../../label-path.js";
import { softmax } from "../../softmax.js";
import type { Label } from "../counts/labels.js";
import { VIEWS } from "./views.js";

/** The broadest levels of a path, which lend to the labels under them. */
const LENDING_LEVELS = VIEWS - 1;
/** With these weights of the views, a score stays as it is. */
export const NO_LENDING = [1, 0, 0, 0];
const LEAST_SHARE = 1e-9;

export function hasPaths(labels: readonly Label[]): boolean {
  return labels.some(({ key }) => key.includes(PATH_SEPARATOR));
}

/** Which labels lie under the same ancestors. */
export class Ancestry {
  readonly #labels: readonly Label[];
  readonly #ids = new Map<string, number>();
  /** By rank: the ids of a label's ancestors and, last, its own. */
  readonly #lines: (number[] | undefined)[] = [];
  /** By id. All are 0 between two calls. */
  readonly #sums: number[] = [];

  constructor(labels: readonly Label[]) {
    this.#labels = labels;
  }

  depthOf(rank: number): number {
    return this.#lineOf(rank).length - 1;
  }

  /** The id of a label's ancestor at a level, or its own where it has none so deep. */
  idAt(rank: number, level: number): number {
    const line = this.#lineOf(rank);
    return line[Math.min(level, line.length - 1)]!;
  }

  /** The sum of the shares of the labels under the same ancestor as the one at `place`. */
  shareAt(level: number, ranks: Int32Array, shares: Float64Array, place: number): number {
    const id = this.idAt(ranks[place]!, level);
    let sum = 0;
    for (let other = 0; other < ranks.length; other++) {
      if (this.idAt(ranks[other]!, level) === id) sum += shares[other]!;
    }
    return Math.min(sum, 1);
  }

  /** Writes four views of each label: its score, and the logarithm of each broad ancestor's share. */
  writeViews(ranks: Int32Array, scores: Float64Array, to: Float32Array | Float64Array, at: number) {
    const sums = this.#sums;
    const shares = scores.slice();
    softmax(shares);
    for (let place = 0; place < ranks.length; place++) to[at + place * VIEWS] = scores[place]!;
    const ids = new Int32Array(ranks.length);
    for (let level = 0; level < LENDING_LEVELS; level++) {
      for (let place = 0; place < ids.length; place++) ids[place] = this.idAt(ranks[place]!, level);
      for (let place = 0; place < ids.length; place++) sums[ids[place]!]! += shares[place]!;
      for (let place = 0; place < ids.length; place++) {
        to[at + place * VIEWS + 1 + level] = Math.log(sums[ids[place]!]! + LEAST_SHARE);
      }
      for (let place = 0; place < ids.length; place++) sums[ids[place]!] = 0;
    }
  }

  /** Replaces each score by its weighted views. */
  lend(ranks: Int32Array, scores: Float64Array, weights: readonly number[]): void {
    const views = new Float64Array(ranks.length * VIEWS);
    this.writeViews(ranks, scores, views, 0);
    scores.fill(0);
    for (let at = 0; at < views.length; at++) scores[at >> 2]! += views[at]! * weights[at % VIEWS]!;
  }

  #lineOf(rank: number): number[] {
    const known = this.#lines[rank];
    if (known) return known;
    const { key } = this.#labels[rank]!;
    this.#lines[rank] = [...ancestorsOf(key), key].map((name) => {
      if (!this.#ids.has(name)) this.#ids.set(name, this.#sums.push(0) - 1);
      return this.#ids.get(name)!;
    });
    return this.#lines[rank];
  }
}
