import { Labels } from "../../shared/model/counts/labels.js";
import { compareText, foldLabel } from "../../shared/paper.js";
import { Dictionary } from "./dictionary.js";
import { TERM_WIDTH, type Terms } from "./terms.js";

/** Which terms each paper has. Row r lies from `starts[r]` up to `starts[r + 1]` in `terms`. */
export interface Incidence extends NumberedLabels {
  termCount: number;
  starts: Uint32Array;
  terms: Uint32Array;
}

export interface NumberedLabels {
  /** Ordered by name, each in its commonest spelling. */
  labels: string[];
  /** By row: the place in `labels` of the paper's first label. */
  labelOf: Uint32Array;
}

/** Papers by terms, in memory that threads share. */
export interface TermTable extends Incidence {
  /** Occurrences, beside `terms`. */
  counts: Float32Array;
  /** By term. */
  kinds: Uint8Array;
  hashes: Uint32Array;
}

export interface TermPaper {
  id: string;
  labels: string[];
  terms: Terms;
}

/** Rows are ordered by id, so that nothing fitted to them depends on the order of the files. */
export function tabulate(unordered: readonly TermPaper[]): TermTable {
  const papers = unordered.toSorted((a, b) => compareText(a.id, b.id));
  const cells = papers.reduce((sum, paper) => sum + paper.terms.length / TERM_WIDTH, 0);
  const starts = new Uint32Array(papers.length + 1);
  const terms = new Uint32Array(new SharedArrayBuffer(4 * cells));
  const counts = new Float32Array(new SharedArrayBuffer(4 * cells));
  const dictionary = new Dictionary();
  let cell = 0;
  for (const [row, { terms: own }] of papers.entries()) {
    for (let at = 0; at < own.length; at += TERM_WIDTH) {
      terms[cell] = dictionary.add(own[at]!, own[at + 1]!);
      counts[cell++] = own[at + 2]!;
    }
    starts[row + 1] = cell;
  }
  const kinds = new Uint8Array(dictionary.kinds);
  const hashes = new Uint32Array(dictionary.hashes);
  return { ...numberLabels(papers), termCount: kinds.length, starts, terms, counts, kinds, hashes };
}

export function numberLabels(papers: readonly { labels: string[] }[]): NumberedLabels {
  const tally = new Labels();
  for (const { labels } of papers) tally.add(labels[0]!.trim(), 1);
  const list = tally.list();
  const places = new Map(list.map(({ key }, place) => [key, place]));
  return {
    labels: list.map(({ name }) => name),
    labelOf: Uint32Array.from(papers, ({ labels }) => places.get(foldLabel(labels[0]!))!),
  };
}

export function allRows({ labelOf }: NumberedLabels): Uint32Array {
  return labelOf.map((_, row) => row);
}

/** For each term, how many of the rows have it. */
export function documentFrequencies(table: Incidence, rows: Uint32Array): Uint32Array {
  const { starts, terms } = table;
  const frequencies = new Uint32Array(table.termCount);
  for (const row of rows) {
    for (let cell = starts[row]!; cell < starts[row + 1]!; cell++) frequencies[terms[cell]!]!++;
  }
  return frequencies;
}
