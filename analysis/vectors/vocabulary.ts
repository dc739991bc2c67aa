import type { BatchOptions } from "../options.js";
import { associations } from "./chi-square.js";
import { documentFrequencies, type TermTable } from "./term-table.js";

/** The terms that a model knows. Each array is by column. */
export interface Vocabulary {
  kinds: Uint8Array;
  hashes: Uint32Array;
  /** What an occurrence is worth: the IDF, or 1. */
  scales: Float32Array;
}

export interface ChosenTerms extends Vocabulary {
  /** By term of the table: its column, or -1. */
  columnOf: Int32Array;
}

/** Sparse rows. Row r lies from `starts[r]` up to `starts[r + 1]`. */
export interface Matrix {
  starts: Uint32Array;
  columns: Uint32Array;
  values: Float32Array;
}

/** Smoothed, as if one more paper had every term. */
export function inverseFrequency(papersWithTerm: number, papers: number): number {
  return Math.log((papers + 1) / (papersWithTerm + 1)) + 1;
}

/** Looks at `rows` alone, so that held-out papers have no say. */
export function chooseTerms(
  table: TermTable,
  rows: Uint32Array,
  { minDf, select, weighting }: BatchOptions,
): ChosenTerms {
  const frequencies = documentFrequencies(table, rows);
  let kept = frequencies.map((_, term) => term).filter((term) => frequencies[term]! >= minDf);
  if (select !== null && select < kept.length) {
    const scores = selectionScores(table, rows, frequencies);
    kept.sort((a, b) => scores[b]! - scores[a]! || a - b);
    kept = kept.slice(0, select).sort();
  }
  const columnOf = new Int32Array(table.termCount).fill(-1);
  for (let column = 0; column < kept.length; column++) columnOf[kept[column]!] = column;
  const scaleOf = (term: number) =>
    weighting === "tfidf" ? inverseFrequency(frequencies[term]!, rows.length) : 1;
  return {
    columnOf,
    kinds: new Uint8Array(kept.map((term) => table.kinds[term]!)),
    hashes: kept.map((term) => table.hashes[term]!),
    scales: Float32Array.from(kept, scaleOf),
  };
}

/** Each term's chi-square, summed over the labels. */
function selectionScores(table: TermTable, rows: Uint32Array, frequencies: Uint32Array) {
  const sums = new Float64Array(table.termCount);
  for (const { scores } of associations(table, rows, frequencies)) {
    for (let term = 0; term < sums.length; term++) sums[term]! += scores[term]!;
  }
  return sums;
}

/** The vectors of `rows`, in that order. */
export function vectorise(table: TermTable, rows: Uint32Array, chosen: ChosenTerms): Matrix {
  const room = rows.reduce((sum, row) => sum + table.starts[row + 1]! - table.starts[row]!, 0);
  const starts = new Uint32Array(rows.length + 1);
  const matrix = { starts, columns: new Uint32Array(room), values: new Float32Array(room) };
  let end = 0;
  for (const [place, row] of rows.entries()) {
    for (let cell = table.starts[row]!; cell < table.starts[row + 1]!; cell++) {
      const column = chosen.columnOf[table.terms[cell]!]!;
      if (column < 0) continue;
      matrix.columns[end] = column;
      matrix.values[end++] = table.counts[cell]!;
    }
    starts[place + 1] = end;
    weighRow(matrix, place, chosen);
  }
  return matrix;
}

/** Turns a row's occurrences into its vector. */
export function weighRow({ starts, columns, values }: Matrix, row: number, terms: Vocabulary) {
  const start = starts[row]!;
  const end = starts[row + 1]!;
  for (let cell = start; cell < end; cell++) values[cell]! *= terms.scales[columns[cell]!]!;
  normaliseEachKind(values, start, end, (cell) => terms.kinds[columns[cell]!]!);
}

/** Gives each kind's part unit length, or a long abstract would drown the one venue. */
export function normaliseEachKind(
  values: Float32Array | Float64Array,
  start: number,
  end: number,
  kindAt: (cell: number) => number,
): void {
  for (let from = start, to = start; from < end; from = to) {
    const kind = kindAt(from);
    let squares = 0;
    for (; to < end && kindAt(to) === kind; to++) squares += values[to]! ** 2;
    const length = Math.sqrt(squares);
    for (let cell = from; cell < to; cell++) values[cell]! /= length;
  }
}
