import { type Features, joinKinds, KINDS, kindNumber } from "../../features.js";
import { contentWords } from "../../text/words.js";
import { FIELD_BITS } from "../blend/fields.js";
import { CONSTANT_AT, VECTOR_LENGTH, WORD_BYTES } from "./layout.js";
import { hashesOfWord, type MeaningTable, meaningTable, PLACE_OF_KIND } from "./table.js";

const KEYWORD = kindNumber("keyword");
const ABSTRACT = kindNumber("abstract");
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
  for (let i = 0; i < CONSTANT_AT; i++) if (vector[i] !== 0) return true;
  return false;
}

/** Whether hiding these fields takes words out of a paper's meaning. */
export function hidesWords(features: Features, hidden: number): boolean {
  return PARTS.some(
    ({ kind }) => FIELD_BITS[kind]! & hidden && features[kind + 1]! > features[kind]!,
  );
}

/**
 * Turns words into a vector of unit length: for each part of a paper, the sum of its words' vectors
 * over the root of their number.
 */
export class Embedder {
  static #kept: Embedder | undefined;

  readonly table: MeaningTable;
  readonly #sum: number;
  readonly #unit: number;
  /** Room for a copy of so many features, and for the list of their words. */
  #room = { features: 0, copy: 0, list: 0 };
  /** That of the last paper's sum. */
  #length = 0;

  /** A thread has one. */
  static of(version: number): Embedder {
    const table = meaningTable(version);
    if (Embedder.#kept?.table !== table) Embedder.#kept = new Embedder(table);
    return Embedder.#kept;
  }

  private constructor(table: MeaningTable) {
    this.table = table;
    this.#sum = table.kernel.newVectors();
    this.#unit = table.kernel.newVectors();
  }

  /** Writes the vector of a paper without its `hidden` fields, and gives how many words went into it. */
  embed(features: Features, to: Float32Array, reading: Reading = {}, hidden = 0): number {
    const { kernel } = this.table;
    const { call } = kernel;
    const { copy, list } = this.#roomFor(features.length);
    kernel.unsigned.set(features, copy >> 2);
    let listEnd = list;
    for (const { kind, weight } of PARTS) {
      const start = features[kind]!;
      const most = (kind === ABSTRACT ? reading.abstractWords : undefined) ?? features.length;
      const end = Math.min(features[kind + 1]!, start + most);
      if (end === start || FIELD_BITS[kind]! & hidden) continue;
      listEnd = call.listWords(
        copy + 4 * start,
        copy + 4 * end,
        PLACE_OF_KIND[kind]!,
        weight,
        listEnd,
      );
    }
    this.#length = call.sumWords(list, listEnd, this.#sum);
    call.toUnitLength(this.#sum, this.#length, this.#unit);
    to.set(kernel.vectorAt(this.#unit));
    return (listEnd - list) / WORD_BYTES;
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
    const { kernel } = this.table;
    const { copy, list } = this.#room;
    return Array.from({ length: words }, (_, word) => {
      const entry = list + WORD_BYTES * word;
      kernel.call.sumWords(entry, entry + WORD_BYTES, this.#sum);
      const vector = kernel.vectorAt(this.#sum).map((value) => value / this.#length);
      return { index: (kernel.ints[(entry >> 2) + 2]! - copy) >> 2, vector };
    });
  }

  #roomFor(length: number) {
    if (this.#room.features >= length) return this.#room;
    const { call } = this.table.kernel;
    const features = 2 * length;
    const copy = call.allocate(4 * features);
    this.#room = { features, copy, list: call.allocate(WORD_BYTES * features) };
    return this.#room;
  }
}
