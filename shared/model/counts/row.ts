/** One feature's counts by label. Readers reuse one row, so that a lookup allocates nothing. */
export class Row {
  length = 0;
  /** |X_f|, the sum of the counts. */
  total = 0;
  readonly labels: Int32Array;
  readonly counts: Int32Array;

  constructor(labelCount: number) {
    this.labels = new Int32Array(labelCount);
    this.counts = new Int32Array(labelCount);
  }
}
