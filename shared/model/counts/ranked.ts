import type { Features } from "../../features.js";
import { compareText, foldLabel } from "../../paper.js";
import type { Counts } from "./counts.js";
import type { Label } from "./labels.js";
import { Row } from "./row.js";

const LONG_ROW = 256;

/**
 * Counts as scorers read them: labels are numbered by name, not by arrival, so that equal counts
 * give equal floating-point results. Make a new one whenever the counts change.
 */
export class RankedCounts {
  readonly counts: Counts;
  readonly labels: readonly Label[];
  /** The feature last read. Its labels are ids: `ranks` turns them into places in `labels`. */
  readonly row: Row;
  /** -1 for a label that the model leaves out. */
  readonly ranks: Int32Array;
  /** Features that fewer papers have were left out, as a paper that is held out must also see. */
  readonly leastTotal: number;
  readonly #longTotals = new Map<number, number>();

  /** `declared` names labels that exist whether or not they have papers. */
  constructor(counts: Counts, declared: readonly string[] = [], leastTotal = 1) {
    this.counts = counts;
    this.leastTotal = leastTotal;
    this.labels = withDeclared(counts.labels.list(), declared);
    this.row = new Row(counts.labels.idCount);
    this.ranks = new Int32Array(counts.labels.idCount).fill(-1);
    this.labels.forEach(({ id }, rank) => {
      if (id >= 0) this.ranks[id] = rank;
    });
  }

  /** Reads a feature into `row`, and tells whether it is known. */
  read(kind: number, hash: number): boolean {
    return this.counts.read(kind, hash, this.row);
  }

  /** |X_f|. A long row is added up only once. */
  totalOf(kind: number, hash: number): number {
    const remembered = this.#longTotals.size > 0 && this.#longTotals.get(kind * 2 ** 32 + hash);
    if (remembered) return remembered;
    if (!this.read(kind, hash)) return 0;
    if (this.row.length > LONG_ROW) this.#longTotals.set(kind * 2 ** 32 + hash, this.row.total);
    return this.row.total;
  }

  prefetch(features: Features, kinds: readonly number[]): void {
    for (const kind of kinds)
      this.counts.prefetch(kind, features, features[kind]!, features[kind + 1]!);
  }

  /** |X_f,y| of the feature last read. */
  countOf(rank: number): number {
    const { labels, counts, length } = this.row;
    const cell = labels.subarray(0, length).indexOf(this.labels[rank]!.id);
    return cell < 0 ? 0 : counts[cell]!;
  }
}

function withDeclared(learned: readonly Label[], declared: readonly string[]): readonly Label[] {
  if (declared.length === 0) return learned;
  const byKey = new Map<string, Label>();
  for (const name of declared) {
    byKey.set(foldLabel(name), { id: -1, key: foldLabel(name), name, papers: 0 });
  }
  for (const label of learned) byKey.set(label.key, label);
  return [...byKey.values()].sort((a, b) => compareText(a.key, b.key));
}
