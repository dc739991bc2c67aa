import { CONSTANT_AT, NEAREST, NEIGHBOUR_STEPS } from "./layout.js";
import { type Neighbour, unpackVector } from "./sums.js";
import type { VectorKernel } from "./vector-kernel.js";

/** The papers of a small model, among which a new paper finds each label's nearest. */
export class Neighbours {
  readonly #kernel: VectorKernel;
  readonly #count: number;
  readonly #vectors: number;
  readonly #compared: number;
  /** By folded name, the address of a list that kernel/neighbours.ts describes. */
  readonly #lists = new Map<string, number>();
  readonly #emptyList: number;

  constructor(kernel: VectorKernel, papers: readonly Neighbour[]) {
    const steps = new Int16Array(papers.length * CONSTANT_AT);
    const members = new Map<string, number[]>();
    for (const [paper, [packed, ...keys]] of papers.entries()) {
      const vector = unpackVector(packed);
      for (let i = 0; i < CONSTANT_AT; i++) {
        steps[paper * CONSTANT_AT + i] = Math.round(vector[i]! * NEIGHBOUR_STEPS);
      }
      for (const key of keys) {
        if (!members.has(key)) members.set(key, []);
        members.get(key)!.push(paper);
      }
    }
    const putList = (own: number[]) =>
      kernel.put(new Int32Array([...Array(NEAREST).fill(-1), own.length, ...own]));
    for (const [key, own] of members) this.#lists.set(key, putList(own));
    this.#emptyList = putList([]);
    this.#kernel = kernel;
    this.#count = papers.length;
    this.#vectors = kernel.put(steps);
    this.#compared = kernel.call.allocate(4 * papers.length);
  }

  listOf(key: string): number {
    return this.#lists.get(key) ?? this.#emptyList;
  }

  /** Starts on the vector at this address. `leftOut` is the place of a paper to pass over. */
  compare(vector: number, leftOut: number | undefined): void {
    this.#kernel.call.compareNeighbours(this.#vectors, this.#count, vector, this.#compared);
    if (leftOut !== undefined) this.#kernel.ints[(this.#compared >> 2) + leftOut] = 0;
  }

  choose(list: number): void {
    this.#kernel.call.chooseNearest(list, this.#compared);
  }

  /** Writes the dot products with the papers that were chosen last. */
  write(list: number, vector: number, to: number): void {
    this.#kernel.call.writeNearest(list, this.#vectors, vector, to);
  }
}
