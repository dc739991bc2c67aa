import { type Features, joinKinds, KINDS, kindNumber } from "../../features.js";
import { contentWords } from "../../text/words.js";
import { CONSTANT_AT, VECTOR_LENGTH } from "./layout.js";
import { DIMENSIONS, hashesOfWord, type MeaningTable, meaningTable } from "./table.js";
import { VectorKernel } from "./vector-kernel.js";

export const CONSTANT = 0.3;

const KEYWORD = kindNumber("keyword");
const ABSTRACT = kindNumber("abstract");
const BLOCK_WORDS = 1024;
/** The kinds whose words make up a paper's meaning, and what each counts for. */
const PARTS = [
  { kind: KEYWORD, weight: 1 },
  { kind: ABSTRACT, weight: 1 },
  { kind: kindNumber("venue-word"), weight: 0.5 },
];

export interface Reading {
  /** Reads only so many distinct words from the start of an abstract. */
  abstractWords?: number;
}

/** What one word adds to a paper's vector. */
export interface WordShare {
  /** The feature's place in `Features`. */
  index: number;
  vector: Float32Array;
}

/** Whether any word went into a vector. */
export function hasWords(vector: Float32Array): boolean {
  return vector.findIndex((value) => value !== 0) < CONSTANT_AT;
}

/**
 * Turns words into a vector of unit length: for each part of a paper, the sum of its words' vectors
 * over the root of their number.
 */
export class Embedder {
  static #kept: Embedder | undefined;

  readonly table: MeaningTable;
  readonly #kernel = new VectorKernel();
  /** By word: where the kernel has its bytes, or 0 until a paper has had it. */
  readonly #addresses: Int32Array;
  #free = { at: 0, words: 0 };
  readonly #sum = this.#kernel.newVectors();
  readonly #unit = this.#kernel.newVectors();
  /** The last paper's words, as `sumWords` takes them, and the length of their sum. */
  #list = 0;
  #length = 0;
  #indexes = new Int32Array(0);

  /** A thread has one, as it keeps a copy of the words that it has met. */
  static of(version: number): Embedder {
    const table = meaningTable(version);
    if (Embedder.#kept?.table !== table) Embedder.#kept = new Embedder(table);
    return Embedder.#kept;
  }

  private constructor(table: MeaningTable) {
    this.table = table;
    this.#addresses = new Int32Array(table.words);
  }

  /** Writes a paper's vector, and gives how many of its words the table has. */
  embed(features: Features, to: Float32Array, { abstractWords }: Reading = {}): number {
    const words = this.#listWords(features, abstractWords ?? features.length);
    const { call, floats } = this.#kernel;
    const unit = this.#unit >> 2;
    this.#length = call.sumWords(this.#list, this.#list + 8 * words, this.#sum);
    floats.fill(0, unit, unit + CONSTANT_AT);
    if (this.#length > 0) call.addScaled(this.#unit, this.#sum, 1 / this.#length);
    floats[unit + CONSTANT_AT] = CONSTANT;
    to.set(this.#kernel.vectorAt(this.#unit));
    return words;
  }

  /** The vector that a title of this text would have, or undefined if no word of it is known. */
  embedText(text: string): Float32Array | undefined {
    const hashes = [...new Set(contentWords(text))].map((word) => hashesOfWord(word)[0]!);
    const features = joinKinds(KINDS.map((_, kind) => (kind === KEYWORD ? hashes : [])));
    const vector = new Float32Array(VECTOR_LENGTH);
    return this.embed(features, vector) > 0 ? vector : undefined;
  }

  /** The words' shares add up to the paper's vector, less its constant. */
  shares(features: Features, reading: Reading): WordShare[] {
    const words = this.embed(features, new Float32Array(VECTOR_LENGTH), reading);
    return Array.from({ length: words }, (_, word) => {
      const entry = this.#list + 8 * word;
      this.#kernel.call.sumWords(entry, entry + 8, this.#sum);
      const vector = this.#kernel.vectorAt(this.#sum).map((value) => value / this.#length);
      return { index: this.#indexes[word]!, vector };
    });
  }

  #listWords(features: Features, abstractWords: number): number {
    const kernel = this.#kernel;
    if (this.#indexes.length < features.length) {
      this.#indexes = new Int32Array(2 * features.length);
      this.#list = kernel.call.allocate(16 * features.length);
    }
    const { table } = this;
    const list = this.#list >> 2;
    let words = 0;
    for (const { kind, weight } of PARTS) {
      const first = words;
      const start = features[kind]!;
      const end = Math.min(
        features[kind + 1]!,
        start + (kind === ABSTRACT ? abstractWords : features.length),
      );
      for (let i = start; i < end; i++) {
        const word = table.wordOf(kind, features[i]!);
        if (word < 0) continue;
        const address = this.#addresses[word] || this.#copy(word);
        kernel.ints[list + 2 * words] = address;
        kernel.floats[list + 2 * words + 1] = table.scales[word]!;
        this.#indexes[words++] = i;
      }
      const scale = weight / Math.sqrt(words - first);
      for (let word = first; word < words; word++) kernel.floats[list + 2 * word + 1]! *= scale;
    }
    return words;
  }

  /** Copying all of the table would take longer than labelling one title does. */
  #copy(word: number): number {
    if (this.#free.words === 0) {
      this.#free = { at: this.#kernel.call.allocate(BLOCK_WORDS * DIMENSIONS), words: BLOCK_WORDS };
    }
    const address = this.#free.at + --this.#free.words * DIMENSIONS;
    const start = word * DIMENSIONS;
    this.#kernel.bytes.set(this.table.vectors.subarray(start, start + DIMENSIONS), address);
    this.#addresses[word] = address;
    return address;
  }
}
