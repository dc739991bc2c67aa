/** One feature's counts by label. Readers reuse one row, so that a lookup allocates nothing. */
export class Row {
  length = 0;
  /** |X_f|. It is less than the sum of the counts where papers have several labels. */
  total = 0;
  readonly labels: Int32Array;
  readonly counts: Int32Array;

  constructor(labelCount: number) {
    this.labels = new Int32Array(labelCount);
    this.counts = new Int32Array(labelCount);
  }

  /** Leaves a label's cell out, and the total as it is. */
  drop(label: number): void {
    const { labels, counts } = this;
    for (let cell = this.length - 1; cell >= 0; cell--) {
      if (labels[cell] !== label) continue;
      this.length--;
      labels[cell] = labels[this.length]!;
      counts[cell] = counts[this.length]!;
      return;
    }
  }
}
