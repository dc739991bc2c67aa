import { compareText, foldLabel } from "../../paper.js";

/** The most labels that a model answers with. */
export const MAX_LABELS = 100_000;

/**
 * No real label is empty. A paper of k labels counts 1 - k times under this one, so that a row still
 * adds up to its papers, and the labels to all papers. Segments and the digest need nothing more.
 */
export const SURPLUS = "";

export interface Label {
  /** The number that the count table knows it by. It depends on the order of learning. */
  id: number;
  /** The folded name. */
  key: string;
  /** The commonest spelling. */
  name: string;
  papers: number;
}

export type Spelling = [text: string, papers: number];

export interface LabelsMemory {
  ids: Map<string, number>;
  spellings: Map<string, number>[];
}

/** The labels, with the number of papers under each spelling of each. */
export class Labels {
  readonly memory: LabelsMemory;
  /** By id, until the label changes. A model is listed after each delta, which changes few. */
  readonly #described: (Label | undefined)[] = [];
  #byName: [key: string, id: number][] = [];
  #lists: { all: Label[]; kept: Label[]; pastLimit: number } | undefined;

  constructor(memory: LabelsMemory = { ids: new Map(), spellings: [] }) {
    this.memory = memory;
  }

  /** One more than the largest id. */
  get idCount(): number {
    return this.memory.ids.size;
  }

  idOf(key: string): number {
    const { ids, spellings } = this.memory;
    const known = ids.get(key);
    if (known !== undefined) return known;
    ids.set(key, spellings.length);
    return spellings.push(new Map()) - 1;
  }

  add(spelling: string, papers: number): void {
    const id = this.idOf(foldLabel(spelling));
    this.#described[id] = undefined;
    this.#lists = undefined;
    const tally = this.memory.spellings[id]!;
    const sum = (tally.get(spelling) ?? 0) + papers;
    if (sum === 0) tally.delete(spelling);
    else tally.set(spelling, sum);
  }

  /** The labels that have papers, ordered by name. Past `MAX_LABELS`, the smallest are left out. */
  list(): readonly Label[] {
    return this.#listed().kept;
  }

  /** How many `list` leaves out. Trainers on Kafka cannot see each other's labels, so take all. */
  get pastLimit(): number {
    return this.#listed().pastLimit;
  }

  /** All that have counts, ordered by name: also those past the limit, and `SURPLUS`. */
  all(): readonly Label[] {
    return this.#listed().all;
  }

  /** Commonest first, and ties by code point. */
  spellingsOf(id: number): Spelling[] {
    return [...this.memory.spellings[id]!].sort((a, b) => b[1] - a[1] || compareText(a[0], b[0]));
  }

  #listed() {
    if (this.#lists) return this.#lists;
    const { ids } = this.memory;
    if (this.#byName.length < ids.size) {
      this.#byName = this.#byName.concat([...ids].slice(this.#byName.length));
      this.#byName.sort(([a], [b]) => compareText(a, b));
    }
    const all = this.#byName
      .map(([key, id]) => this.#describe(key, id))
      .filter(({ papers }) => papers !== 0);
    const real = all.filter(({ papers }) => papers > 0);
    const kept = real.length > MAX_LABELS ? largest(real, MAX_LABELS) : real;
    this.#lists = { all, kept, pastLimit: real.length - kept.length };
    return this.#lists;
  }

  #describe(key: string, id: number): Label {
    if (this.#described[id]) return this.#described[id];
    const spellings = this.spellingsOf(id);
    const papers = spellings.reduce((sum, [, count]) => sum + count, 0);
    this.#described[id] = { id, key, name: spellings[0]?.[0] ?? key, papers };
    return this.#described[id];
  }
}

/** In the order given, which also settles ties. */
function largest(labels: readonly Label[], count: number): Label[] {
  const chosen = new Set(labels.toSorted((a, b) => b.papers - a.papers).slice(0, count));
  return labels.filter((label) => chosen.has(label));
}
