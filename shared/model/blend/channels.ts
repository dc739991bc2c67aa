import { type Features, KINDS, kindNumber } from "../../features.js";
import { type MeaningTable, meaningTable } from "../meaning/table.js";
import { FIELD_BITS } from "./fields.js";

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

/** Chosen by held-out loss. */
const USUAL_KNOWN: Partial<Record<(typeof CHANNELS)[number], number>> = { author: 2, abstract: 64 };

/** What `sumScale` takes for a channel. */
export function usualKnown({ firstViews }: { firstViews?: true }, channel: number): number {
  return firstViews ? 0 : (USUAL_KNOWN[CHANNELS[channel]!] ?? 0);
}

interface Blend {
  inputs: object;
  meaning?: { table: number };
}

/** Crossings need the table, and are filled only if the blend has weights for them. */
function usedCrossings({ inputs, meaning }: Blend): boolean[] {
  return CROSSINGS.map(({ name }) => meaning !== undefined && name in inputs);
}

/** By channel: whether any of these papers may have a hash in it. */
export function channelsOf(blend: Blend, papers: readonly Features[]): boolean[] {
  const kinds = KINDS.map((_, kind) => papers.some((own) => own[kind + 1]! > own[kind]!));
  const isUsed = usedCrossings(blend);
  return [...kinds, ...CROSSINGS.map(({ from }, i) => isUsed[i]! && kinds[from]!)];
}

/** Lays a paper out as `Features` are, with a list for each channel in place of each kind. */
export class ChannelReader {
  readonly #table: MeaningTable | undefined;
  readonly #isUsed: boolean[];
  #lists = new Uint32Array(0);
  #crossedFrom = new Int32Array(0);

  constructor(blend: Blend) {
    this.#table = blend.meaning && meaningTable(blend.meaning.table);
    this.#isUsed = usedCrossings(blend);
  }

  /**
   * The paper without its `hidden` fields. The result holds until the next call, and its array may be
   * longer than its lists.
   */
  read(features: Features, hidden = 0): Features {
    if (this.#lists.length < 2 * features.length) {
      this.#lists = new Uint32Array(4 * features.length);
      this.#crossedFrom = new Int32Array(4 * features.length);
    }
    const lists = this.#lists;
    lists.set(features, CROSSINGS.length);
    let end = CHANNELS.length + 1;
    for (let kind = 0; kind < KINDS.length; kind++) {
      lists[kind] = end;
      if (FIELD_BITS[kind]! & hidden) continue;
      const from = features[kind]! + CROSSINGS.length;
      const length = features[kind + 1]! - features[kind]!;
      if (from !== end && length > 0) lists.copyWithin(end, from, from + length);
      end += length;
    }
    lists[KINDS.length] = end;
    for (let crossing = 0; crossing < CROSSINGS.length; crossing++) {
      if (this.#isUsed[crossing]) end = this.#cross(crossing, end);
      lists[KINDS.length + crossing + 1] = end;
    }
    return lists;
  }

  /** For a hash of the last paper, which hid nothing, the index of the feature that it came from. */
  sourceOf(at: number): number {
    return (at < this.#lists[KINDS.length]! ? at : this.#crossedFrom[at]!) - CROSSINGS.length;
  }

  #cross(crossing: number, start: number): number {
    const table = this.#table!;
    const lists = this.#lists;
    const { from, to } = CROSSINGS[crossing]!;
    let end = start;
    for (let i = lists[from]!; i < lists[from + 1]!; i++) {
      const word = table.wordOf(from, lists[i]!);
      if (word < 0) continue;
      this.#crossedFrom[end] = i;
      lists[end++] = table.hashOf(word, to);
    }
    return end;
  }
}
