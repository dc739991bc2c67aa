import { FEATURES_START, type Features, KINDS, kindNumber } from "../../features.js";
import { type MeaningTable, meaningTable } from "../meaning/table.js";

/**
 * Words that are also looked up in another kind's counts. Hashes are seeded by kind, but the meaning
 * table knows each of its words' hashes in all of them.
 */
const CROSSINGS = [
  { name: "title-in-abstracts", from: kindNumber("keyword"), to: kindNumber("abstract") },
  { name: "abstract-in-titles", from: kindNumber("abstract"), to: kindNumber("keyword") },
] as const;

/** A channel is a list of a paper's features, and the kind of counts that they are looked up in. */
export const CHANNELS = [...KINDS, ...CROSSINGS.map(({ name }) => name)] as const;

/** By channel, the kind of counts that it reads. */
export const COUNTED_KINDS = Int32Array.of(...KINDS.keys(), ...CROSSINGS.map(({ to }) => to));

/** Lays a paper out as `Features` are, with a list for each channel in place of each kind. */
export class ChannelReader {
  readonly #table: MeaningTable | undefined;
  readonly #isUsed: boolean[];
  #lists = new Uint32Array(0);
  #crossedFrom = new Int32Array(0);

  /** It fills only the crossings that the blend has weights for. */
  constructor({ inputs, meaning }: { inputs: object; meaning?: { table: number } }) {
    this.#table = meaning && meaningTable(meaning.table);
    this.#isUsed = CROSSINGS.map(({ name }) => name in inputs);
  }

  /** The result holds until the next call, and its array may be longer than its lists. */
  read(features: Features): Features {
    if (this.#lists.length < 2 * features.length) {
      this.#lists = new Uint32Array(4 * features.length);
      this.#crossedFrom = new Int32Array(4 * features.length);
    }
    const lists = this.#lists;
    lists.set(features, CROSSINGS.length);
    for (let kind = 0; kind < FEATURES_START; kind++) {
      lists[kind] = features[kind]! + CROSSINGS.length;
    }
    for (let crossing = 0; crossing < CROSSINGS.length; crossing++) {
      const start = lists[KINDS.length + crossing]!;
      lists[FEATURES_START + crossing] = this.#cross(features, crossing, start);
    }
    return lists;
  }

  /** For a hash of the last paper, the index of the feature that it came from. */
  sourceOf(at: number): number {
    return at < this.#lists[KINDS.length]! ? at - CROSSINGS.length : this.#crossedFrom[at]!;
  }

  #cross(features: Features, crossing: number, start: number): number {
    const table = this.#table;
    if (!table || !this.#isUsed[crossing]) return start;
    const { from, to } = CROSSINGS[crossing]!;
    let end = start;
    for (let i = features[from]!; i < features[from + 1]!; i++) {
      const word = table.wordOf(from, features[i]!);
      if (word < 0) continue;
      this.#crossedFrom[end] = i;
      this.#lists[end++] = table.hashOf(word, to);
    }
    return end;
  }
}
