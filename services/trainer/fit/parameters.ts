import { FIELDS } from "../../../shared/model/blend/fields.js";
import { ROWS } from "../../../shared/model/blend/weights.js";
import type { HeldPaper } from "./paper-list.js";

/** Some parameters, and what they count for in a paper. They correct the first `length` numbers. */
export interface Term {
  start: number;
  length: number;
  factor: number;
}

/**
 * The fit's parameters: a row of input weights and biases for the average paper, and a correction for
 * each field that some papers lack. Measuring from the average keeps a rare field from moving the
 * weights of the papers that lack it, and a field that no paper has from moving any.
 */
export class Parameters {
  readonly size: number;
  /** The input weights and then the biases, as one paper has them. */
  readonly rowLength: number;
  /** By field, the share of papers that lack it. */
  readonly #shares: number[];
  readonly #rows: { row: number; start: number; length: number }[] = [];

  /** A correction has `correctedLength` numbers. */
  constructor(papers: readonly HeldPaper[], rowLength: number, correctedLength: number) {
    this.rowLength = rowLength;
    const byAbsent = new Int32Array(1 << FIELDS.length);
    for (const { absent } of papers) byAbsent[absent]!++;
    const lacking = (field: number) =>
      byAbsent.reduce((sum, count, absent) => sum + count * ((absent >> field) & 1), 0);
    this.#shares = FIELDS.map((_, field) => lacking(field) / papers.length);
    let start = 0;
    for (let row = 0; row < ROWS; row++) {
      if (row > 0 && this.#shares[row - 1]! % 1 === 0) continue;
      const length = row === 0 ? rowLength : correctedLength;
      this.#rows.push({ row, start, length });
      start += length;
    }
    this.size = start;
  }

  termsFor(absent: number): Term[] {
    return this.#rows.map(({ row, start, length }) => {
      const factor = row === 0 ? 1 : ((absent >> (row - 1)) & 1) - this.#shares[row - 1]!;
      return { start, length, factor };
    });
  }

  /** The weights and biases for a paper that has these terms. */
  rowFor(point: Float64Array, terms: readonly Term[]): Float64Array {
    const values = new Float64Array(this.rowLength);
    for (const { start, length, factor } of terms) {
      for (let i = 0; i < length; i++) values[i]! += factor * point[start + i]!;
    }
    return values;
  }

  /** A value for each parameter. */
  each(valueAt: (row: number, column: number) => number): Float64Array {
    const values = this.#rows.flatMap(({ row, length }) =>
      Array.from({ length }, (_, column) => valueAt(row, column)),
    );
    return Float64Array.from(values);
  }

  /** From `ROWS` rows as weights keep them, which measure from a whole record. */
  fromRows(rows: readonly number[][]): Float64Array {
    const average = this.#shifted(rows, 1);
    return this.each((row, column) => (row === 0 ? average : rows[row]!)[column]!);
  }

  /** The reverse. What is no parameter stays as it is in `before`. */
  toRows(point: Float64Array, before: readonly number[][]): number[][] {
    const rows = before.map((row) => [...row]);
    for (const { row, start, length } of this.#rows) {
      for (let i = 0; i < length; i++) rows[row]![i] = point[start + i]!;
    }
    return rows.with(0, this.#shifted(rows, -1));
  }

  #shifted(rows: readonly number[][], sign: number): number[] {
    return rows[0]!.map((value, column) =>
      this.#shares.reduce(
        (sum, share, field) => sum + sign * share * rows[field + 1]![column]!,
        value,
      ),
    );
  }
}
