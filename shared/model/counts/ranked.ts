import type { Features } from "../../features.js";
import type { Counts } from "./counts.js";
import type { Label } from "./labels.js";
import { Row } from "./row.js";

/**
 * Counts as scorers read them: labels are numbered by name, not by arrival, so that equal counts
 * give equal floating-point results. Make a new one whenever the counts change.
 */
export class RankedCounts {
  readonly counts: Counts;
  readonly labels: Label[];
  /** The feature last read. Its labels are ids: `ranks` turns them into places in `labels`. */
  readonly row: Row;
  readonly ranks: Int32Array;

  constructor(counts: Counts) {
    this.counts = counts;
    this.labels = counts.labels.list();
    this.row = new Row(counts.labels.idCount);
    this.ranks = new Int32Array(counts.labels.idCount);
    for (const [rank, label] of this.labels.entries()) this.ranks[label.id] = rank;
  }

  /** Reads a feature into `row`, and tells whether it is known. */
  read(kind: number, hash: number): boolean {
    return this.counts.read(kind, hash, this.row);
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

  /** The smoothed share of the papers that a label has. */
  prior(rank: number): number {
    return (this.labels[rank]!.papers + 1) / (this.counts.papers + this.labels.length);
  }
}
