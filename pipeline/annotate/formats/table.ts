import { ADDED_COLUMNS } from "../../../services/ingest/formats/annotations.js";
import {
  splitTableRow,
  type TableLayout,
  widthOf,
} from "../../../services/ingest/formats/table.js";
import type { AnnotateJob } from "../judged.js";
import type { Editor } from "../splice.js";
import type { Encode } from "../text-encoding.js";
import { type AddedField, cellOf } from "../verdict.js";
import { placesIn } from "./places.js";

/** A spreadsheet would run a cell that starts so. */
const FORMULA = /^[=+\-@]/;
const QUOTED = /^\s*".*"\s*$/s;

const inQuotes = (text: string) => `"${text.replaceAll('"', '""')}"`;

/** Adds cells to the rows of CSV and TSV. */
export function tableEditor(
  path: string,
  table: TableLayout,
  encode: Encode,
  { withTopics }: AnnotateJob,
): Editor {
  const width = widthOf(table);
  const places = placesIn(table, width, withTopics);
  // A lone column has shown no separator yet.
  const gainsCommas = width === 1 && /\.csv$/i.test(path);
  const delimiter = gainsCommas ? "," : table.delimiter;
  let quotesAll = false;

  /** In a row with an unclosed quote, one of ours would close it. */
  function written(text: string, hasOpenQuote: boolean): string {
    const safe = encode(FORMULA.test(text) ? `'${text}` : text);
    if (hasOpenQuote) return safe.replaceAll('"', "'").replaceAll(delimiter, " ");
    // Much TSV is read without regard to quotes, so it gets none that it can do without.
    const hasQuote = delimiter === "\t" ? safe.startsWith('"') : safe.includes('"');
    return quotesAll || hasQuote || safe.includes(delimiter) ? inQuotes(safe) : safe;
  }

  function rawCells(text: string) {
    const ends: number[] = [];
    const { unclosed } = splitTableRow(text, table, ends);
    const cells = ends.map((end, i) => text.slice((ends[i - 1] ?? -1) + 1, end));
    if (!gainsCommas) return { cells, hasOpenQuote: unclosed !== undefined };
    const quoted = cells.map((it) => (/[,"]/.test(it) && !QUOTED.test(it) ? inQuotes(it) : it));
    return { cells: quoted, hasOpenQuote: false };
  }

  /** A short row is padded. In a long one, ours go before the cells that have no column. */
  function rewrite(row: string, textOf: (field: AddedField) => string): string {
    const text = withoutLineEnds(row);
    const { cells, hasOpenQuote } = rawCells(text);
    while (cells.length < width) cells.push("");
    for (const { field, column, isNew } of places) {
      cells.splice(column, isNew ? 0 : 1, written(textOf(field), hasOpenQuote));
    }
    return cells.join(delimiter) + row.slice(text.length);
  }

  return {
    head(text) {
      const start = startOfLine(text, table.headerLine!);
      const header = text.slice(start);
      quotesAll = rawCells(withoutLineEnds(header)).cells.every((cell) => QUOTED.test(cell));
      return text.slice(0, start) + rewrite(header, (field) => ADDED_COLUMNS[field]);
    },
    record: (text, [{ verdict }]) => rewrite(text, (field) => cellOf(verdict, field)),
  };
}

function withoutLineEnds(text: string): string {
  let end = text.length;
  while (text[end - 1] === "\n" || text[end - 1] === "\r") end--;
  return text.slice(0, end);
}

function startOfLine(text: string, line: number): number {
  const lineEnd = text.includes("\n") ? "\n" : "\r";
  let start = 0;
  for (let i = 1; i < line; i++) start = text.indexOf(lineEnd, start) + 1;
  return start;
}
