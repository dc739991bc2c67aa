import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";
import { withoutAddedCells } from "./annotations.js";
import { arxiv } from "./arxiv.js";
import { type Columns, type Field, foldName, type MendedColumns, placesInUse } from "./columns.js";
import type { Draft, Fields } from "./draft.js";
import { finish, NO_TEXT } from "./finish.js";
import { isArxivId } from "./ids.js";
import { openAlex, openAlexLabels } from "./openalex.js";
import { workOfRow } from "./openalex-table.js";
import { JSON_CELLS, type Row, splitRow, splitUnquoted } from "./row.js";

export interface TableLayout {
  /** One character, or `JSON_CELLS`. */
  delimiter: string;
  header: string[];
  /** The columns that `annotate` put after those of `header`. */
  added?: string[];
  columns: Columns;
  mended?: MendedColumns;
  /** Whether its labels are OpenAlex's concepts and topics. */
  isOpenAlex?: boolean;
  /** The header's line, or its row in a sheet. */
  headerLine?: number;
  /** In a workbook: the sheet's name, and its file within the zip. */
  sheet?: { name: string; part: string };
}

/** What R, databases, spreadsheets and Scopus write where there is no value. */
const MISSING = new Set([
  "",
  "NA",
  "N/A",
  "n/a",
  "#N/A",
  "NULL",
  "null",
  "NaN",
  "nan",
  "\\N",
  "[No abstract available]",
  "[No author name available]",
]);
const ROUNDED_NUMBER = /^\d[.,]\d+E\+\d\d$/i;

const SENTENCE = /^\p{L}+(?: \S+){3,}$/u;
const SCOPUS_ID = /^2-s2\.0-\d+$/;

export const NOTE_BETWEEN_ROWS: Outcome = { type: "skip", reason: "a note between rows" };

const reject = (reason: string): Outcome => ({ type: "reject", reason });

/** Reads one row. An empty row is no record, and nor is the header again in files joined by `cat`. */
export function readRow(
  text: string,
  table: TableLayout,
  options: ReadOptions,
): Outcome | undefined {
  const cells = cellsOf(text, table);
  if (!Array.isArray(cells)) return cells;
  const { header, columns } = table;
  const draft: Draft = {};
  for (const field of Object.keys(columns) as Field[]) {
    const cell = cells[columns[field]!] ?? "";
    if (MISSING.has(cell)) continue;
    // Pandas writes the whole numbers of a column with gaps as 12.0.
    const mayBeFloat = (field === "id" || field === "labels") && cell.endsWith(".0");
    draft[field] = mayBeFloat ? cell.replace(/^(\d+)\.0$/, "$1") : cell;
  }
  if (typeof draft.id === "string" && ROUNDED_NUMBER.test(draft.id)) {
    const reason = `the id ${draft.id} was rounded by a spreadsheet; save that column as text`;
    return { type: "reject", reason, field: "id" };
  }
  const isArxiv =
    columns.labels !== undefined && header[columns.labels] === "categories" && isArxivId(draft.id);
  if (isArxiv) return readArxivRow(header, cells, draft, options);
  draft.mended = mendedFields(cells, draft, table, options);
  let { taxonomy } = options;
  if (table.isOpenAlex) {
    taxonomy ??= openAlex.taxonomy;
    draft.labels = openAlexLabels(workOfRow(header, cells), taxonomy);
  }
  const outcome = finish(draft, options, taxonomy);
  return outcome === NO_TEXT ? reject("the row has no title, nor any other text to read") : outcome;
}

/** Splits a row of this table, the added cells included. `ends` gets the offset after each cell. */
export function splitTableRow(text: string, table: TableLayout, ends?: number[]): Row {
  const { delimiter } = table;
  const row = splitRow(text, delimiter, ends);
  // Much TSV is unquoted, and there two stray quotes may seem to enclose a tab.
  const isShort = row.cells.length < widthOf(table);
  if (delimiter !== "\t" || !isShort || text.includes("\n")) return row;
  ends?.splice(0);
  return { ...row, cells: splitUnquoted(text, delimiter, ends) };
}

export function widthOf({ header, added }: TableLayout): number {
  return header.length + (added?.length ?? 0);
}

/** A row's cells, each under its own column, or else what becomes of the row. */
function cellsOf(text: string, table: TableLayout): string[] | Outcome | undefined {
  const { delimiter, header, columns, added } = table;
  let { cells, unclosed } = splitTableRow(text, table);
  if (added) cells = withoutAddedCells(cells, header.length, added.length);
  if (cells.every((cell) => cell === "")) return undefined;
  if (header.length > 0 && header.every((name, i) => name === cells[i])) return undefined;
  // In a sheet no cell can slip into another's column.
  if (delimiter === JSON_CELLS) return cells;
  if (delimiter !== "\t" && unclosed !== undefined) {
    if (placesInUse(table).some((place) => place >= unclosed)) {
      return reject("a quote is opened and never closed; the row may be cut short");
    }
    return cells;
  }
  const counts = () => `the row has ${cells.length} cells and the header ${header.length}`;
  if (cells.findLastIndex(Boolean) >= header.length) {
    const remedy = `put quotes around any text that holds ${JSON.stringify(delimiter)}`;
    return withFundingAligned(cells, header) ?? reject(`${counts()}; ${remedy}`);
  }
  // Padding for the added columns hides that a row of Scopus was short.
  if (added && cells[header.indexOf("EID")] === "")
    return withFundingAligned(cells, header) ?? cells;
  if (cells.length >= header.length) return cells;
  if (Object.values(columns).every((place) => place < cells.length)) return cells;
  // Abstrackr heads each part of its table with a sentence.
  if (cells.length === 1 && !placesInUse(table).includes(0) && SENTENCE.test(cells[0]!)) {
    return NOTE_BETWEEN_ROWS;
  }
  const remedy = "it may be cut short, or else needs its empty cells";
  return withFundingAligned(cells, header) ?? reject(`${counts()}; ${remedy}`);
}

/** Scopus gives a row a cell for each of its funding texts, however many the header names. */
function withFundingAligned(cells: string[], header: string[]): string[] | undefined {
  const funding = header.findLastIndex((name) => foldName(name).startsWith("funding"));
  const idPlace = header.indexOf("EID");
  const idCell = cells.findLastIndex((cell) => SCOPUS_ID.test(cell));
  if (funding < 0) return undefined;
  if (idPlace > funding && idCell >= 0) {
    const after = Array.from(header.keys(), (i) => cells[i + idCell - idPlace] ?? "");
    return [...cells.slice(0, funding + 1), ...after.slice(funding + 1)];
  }
  const extra = cells.length - header.length;
  const isNumbered = /^Funding Text \d+$/.test(header[funding]!);
  return idPlace < 0 && isNumbered && extra > 0 ? cells.toSpliced(funding + 1, extra) : undefined;
}

function mendedFields(cells: string[], draft: Draft, table: TableLayout, options: ReadOptions) {
  const mended: Fields = {};
  for (const [field, places] of Object.entries(table.mended ?? {}) as [Field, number[]][]) {
    const isNamed =
      (field === "authors" && options.authorColumn !== undefined) ||
      (field === "venue" && options.venueColumn !== undefined);
    if (draft[field] !== undefined && !isNamed) continue;
    mended[field] = places.map((place) => cells[place] ?? "").find((cell) => !MISSING.has(cell));
  }
  // A date that lost its format is the number of days since the end of 1899.
  if (/^[2-5]\d{4}$/.test(String(draft.year))) {
    mended.year = new Date(Date.UTC(1899, 11, 30 + Number(draft.year))).getUTCFullYear();
  }
  return mended;
}

/** arXiv's metadata saved as a table reads as it does in JSON. */
function readArxivRow(
  header: string[],
  cells: string[],
  draft: Draft,
  options: ReadOptions,
): Outcome {
  const taxonomy = options.taxonomy ?? (options.labelColumn ? "raw" : arxiv.taxonomy);
  const record = {
    ...draft,
    categories: draft.labels,
    "journal-ref": cells[header.indexOf("journal-ref")],
  };
  return finish(
    { ...arxiv.draft(record, taxonomy, options), deleted: draft.deleted },
    options,
    taxonomy,
  );
}
