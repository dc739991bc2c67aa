import { beats } from "../weights.js";
import { type Corpus, type Rows, rowOf } from "./corpus.js";

/** Beside `corpus.words.items`: each title's weights, scaled to length 1. */
export function unitVectors(corpus: Corpus): Float64Array {
  const { starts } = corpus.words;
  const units = corpus.weights.slice();
  for (let title = 0; title < corpus.size; title++) {
    const start = starts[title]!;
    const end = starts[title + 1]!;
    let squares = 0;
    for (let i = start; i < end; i++) squares += units[i]! ** 2;
    // Words that are in every title weigh nothing, yet titles made of them alone are alike.
    if (squares === 0) units.fill(1 / Math.sqrt(end - start), start, end);
    else for (let i = start; i < end; i++) units[i]! /= Math.sqrt(squares);
  }
  return units;
}

/** A sum of unit vectors, held densely so that a product with it costs one title's length. */
export class VectorSum {
  readonly #words: Rows;
  readonly #units: Float64Array;
  readonly #sum: Float64Array;

  constructor(corpus: Corpus, units: Float64Array) {
    this.#words = corpus.words;
    this.#units = units;
    this.#sum = new Float64Array(corpus.vocabulary.length);
  }

  add(title: number): void {
    const { starts, items } = this.#words;
    for (let i = starts[title]!; i < starts[title + 1]!; i++) {
      this.#sum[items[i]!]! += this.#units[i]!;
    }
  }

  dot(title: number): number {
    const { starts, items } = this.#words;
    let product = 0;
    for (let i = starts[title]!; i < starts[title + 1]!; i++) {
      product += this.#sum[items[i]!]! * this.#units[i]!;
    }
    return product;
  }

  /** Sets the title's words back to zero. */
  clear(title: number): void {
    const { starts, items } = this.#words;
    for (let i = starts[title]!; i < starts[title + 1]!; i++) this.#sum[items[i]!] = 0;
  }
}

/**
 * Each cluster's member with the largest sum of cosines to the others. That sum is the member's
 * product with the cluster's sum, less one, so this takes linear time. Ties go to the first.
 */
export function findClustroids(corpus: Corpus, units: Float64Array, clusters: Rows): Int32Array {
  const sum = new VectorSum(corpus, units);
  return new Int32Array(clusters.starts.length - 1).map((_, cluster) => {
    const members = rowOf(clusters, cluster);
    let clustroid = members[0]!;
    let best = 0;
    for (const title of members) sum.add(title);
    for (const title of members) {
      const product = sum.dot(title);
      if (beats(product, best)) {
        best = product;
        clustroid = title;
      }
    }
    for (const title of members) sum.clear(title);
    return clustroid;
  });
}
