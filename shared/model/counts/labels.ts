import { compareText, foldLabel } from "../../paper.js";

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
    const tally = this.memory.spellings[this.idOf(foldLabel(spelling))]!;
    const sum = (tally.get(spelling) ?? 0) + papers;
    if (sum === 0) tally.delete(spelling);
    else tally.set(spelling, sum);
  }

  /** The labels that have papers, ordered by name. */
  list(): Label[] {
    const labels: Label[] = [];
    for (const [key, id] of this.memory.ids) {
      const spellings = this.spellingsOf(id);
      const papers = spellings.reduce((sum, [, count]) => sum + count, 0);
      if (papers > 0) labels.push({ id, key, name: spellings[0]![0], papers });
    }
    return labels.sort((a, b) => compareText(a.key, b.key));
  }

  /** Commonest first, and ties by code point. */
  spellingsOf(id: number): Spelling[] {
    return [...this.memory.spellings[id]!].sort((a, b) => b[1] - a[1] || compareText(a[0], b[0]));
  }
}
