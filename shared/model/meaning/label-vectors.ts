import { Cholesky } from "../../cholesky/cholesky.js";
import { foldLabel } from "../../paper.js";
import { Embedder } from "./embedder.js";
import { CONSTANT, CONSTANT_AT, VECTOR_BYTES, VECTOR_LENGTH } from "./layout.js";
import { Neighbours } from "./neighbours.js";
import { type MeaningSums, RIDGE_SIZE, unpackSquares, unpackVector } from "./sums.js";
import { OUTERS, VectorKernel } from "./vector-kernel.js";

/** A label's own vector counts as this many of its papers, so a label works before it has any. */
export const OWN_PAPERS = 4;
const RIDGE_PENALTY = 1;
/** Another label counts as 1/e of a synonym when its cosine is this far below 1. */
const SYNONYM_GAP = 0.1;

/** The vectors that lie end to end at a label's address. A shortlist has no `RIDGE`. */
export const SUM = 0;
export const OWN = 1;
export const RIDGE = 2;

export interface LabelVector {
  address: number;
  /** In the sample. */
  papers: number;
  /** `OWN_PAPERS`, or 0 if no word of its name or description is known. */
  ownPapers: number;
  /** The squared length of its sum. */
  square: number;
  /** How much of "has the label" its regression explains, summed over the papers. */
  explained: number;
  /** The address of its list of neighbours, or 0 if the model keeps none. */
  neighbours: number;
  /** The logarithm of how many labels say the same as it does. A shortlist leaves it at 0. */
  crowding: number;
}

const cached = new WeakMap<MeaningSums, LabelVectors>();

/** Each label's vectors in a kernel's memory, worked out when it is first asked for. */
export class LabelVectors {
  readonly kernel = new VectorKernel();
  readonly embedder: Embedder;
  readonly vectorsPerLabel: number;
  readonly neighbours: Neighbours | undefined;
  readonly #memberships: number;
  readonly #sums: Map<string, { papers: number; sum: string }>;
  readonly #descriptions: Map<string, string>;
  readonly #known = new Map<string, LabelVector>();
  /** The addresses of the own vectors of the labels that have a regression. */
  readonly #fittedOwn: number[] = [];
  readonly #ridge: Cholesky | undefined;
  #inverse = 0;

  /** Weights outlive many versions of the counts, and so do these. */
  static of(sums: MeaningSums): LabelVectors {
    if (!cached.has(sums)) cached.set(sums, new LabelVectors(sums));
    return cached.get(sums)!;
  }

  private constructor({ table, labels, declared, squares, neighbours }: MeaningSums) {
    this.neighbours = neighbours && new Neighbours(this.kernel, neighbours);
    this.embedder = Embedder.of(table);
    this.vectorsPerLabel = squares === undefined ? RIDGE : RIDGE + 1;
    this.#sums = new Map(labels.map(([key, papers, sum]) => [key, { papers, sum }]));
    this.#descriptions = new Map(declared.map(([name, vector]) => [foldLabel(name), vector]));
    this.#memberships = labels.reduce((sum, [, papers]) => sum + papers, 0);
    this.#ridge = squares === undefined ? undefined : this.#factor(squares);
  }

  /** What a label's papers and own vector would come to if all were alike, less `leftOut` labellings. */
  evenShare(leftOut: number): number {
    return Math.max(0, this.#memberships - leftOut) / Math.max(1, this.#sums.size) + OWN_PAPERS;
  }

  get(key: string): LabelVector {
    const known = this.#known.get(key);
    if (known) return known;
    const { kernel } = this;
    const learned = this.#sums.get(key);
    const papers = learned?.papers ?? 0;
    const address = kernel.newVectors(this.vectorsPerLabel);
    const [sum, own] = [address + SUM * VECTOR_BYTES, address + OWN * VECTOR_BYTES];
    const ownVector = this.#ownVector(key);
    const ownPapers = ownVector ? OWN_PAPERS : 0;
    if (ownVector) kernel.vectorAt(own).set(ownVector.subarray(0, CONSTANT_AT));
    if (learned) kernel.vectorAt(sum).set(unpackVector(learned.sum));
    kernel.call.addScaled(sum, own, ownPapers);
    let explained = 0;
    // A label that came after the fit has no regression.
    if (learned && this.#ridge) {
      const target = kernel.vectorAt(sum).with(CONSTANT_AT, CONSTANT * (papers + ownPapers));
      const half = this.#ridge.solveLower(target.subarray(0, RIDGE_SIZE));
      explained = half.reduce((total, value) => total + value ** 2, 0);
      kernel.vectorAt(address + RIDGE * VECTOR_BYTES).set(this.#ridge.solveUpper(half));
    }
    const crowding = ownVector ? this.#crowdingOf(own) : 0;
    const square = kernel.call.dot(sum, sum);
    const neighbours = this.neighbours?.listOf(key) ?? 0;
    const vector = { address, papers, ownPapers, square, explained, neighbours, crowding };
    this.#known.set(key, vector);
    return vector;
  }

  /** The address of the columns of the inverse of the regression's factor, which leaving a paper out needs. */
  inverse(): number {
    if (this.#inverse !== 0 || !this.#ridge) return this.#inverse;
    this.#inverse = this.kernel.newVectors(RIDGE_SIZE);
    for (let row = 0; row < RIDGE_SIZE; row++) {
      const solved = this.#ridge.solveLower(new Float64Array(RIDGE_SIZE).fill(1, row, row + 1));
      this.kernel.vectorAt(this.#inverse + row * VECTOR_BYTES).set(solved);
    }
    return this.#inverse;
  }

  #ownVector(key: string): Float32Array | undefined {
    const description = this.#descriptions.get(key);
    if (description) return unpackVector(description).with(CONSTANT_AT, CONSTANT);
    return this.embedder.embedText(key);
  }

  #crowdingOf(own: number): number {
    const synonyms = this.#fittedOwn.reduce(
      (sum, other) => sum + Math.exp((this.kernel.call.dot(own, other) - 1) / SYNONYM_GAP),
      0,
    );
    return Math.log(Math.max(synonyms, 1));
  }

  #factor(squares: string): Cholesky {
    const { kernel } = this;
    for (const key of this.#sums.keys()) {
      const own = this.#ownVector(key);
      if (own) this.#fittedOwn.push(kernel.put(own));
    }
    const start = kernel.put(unpackSquares(squares));
    for (let first = 0; first < this.#fittedOwn.length; first += OUTERS) {
      const batch = kernel.newVectors(OUTERS);
      for (const [i, own] of this.#fittedOwn.slice(first, first + OUTERS).entries()) {
        kernel.call.addScaled(batch + i * VECTOR_BYTES, own, Math.sqrt(OWN_PAPERS));
      }
      kernel.call.addOuters(start, batch);
    }
    const matrix = new Float64Array(RIDGE_SIZE ** 2);
    for (let row = 0; row < RIDGE_SIZE; row++) {
      const from = (start >> 2) + row * VECTOR_LENGTH;
      matrix.set(kernel.floats.subarray(from, from + row + 1), row * RIDGE_SIZE);
      matrix[row * RIDGE_SIZE + row]! += RIDGE_PENALTY;
    }
    kernel.call.releaseFrom(start);
    return new Cholesky(matrix);
  }
}
