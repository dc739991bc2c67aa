import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";
import { arxiv } from "./arxiv.js";
import type { Columns, Field } from "./columns.js";
import type { Draft } from "./draft.js";
import { finish, NO_TEXT } from "./finish.js";
import { isArxivId } from "./ids.js";
import { splitRow, splitUnquoted } from "./row.js";

export interface TableLayout {
  delimiter: string;
  header: string[];
  columns: Columns;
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

const reject = (reason: string): Outcome => ({ type: "reject", reason });

/** Reads one row. An empty row is no record, and nor is the header again in files joined by `cat`. */
export function readRow(
  text: string,
  table: TableLayout,
  options: ReadOptions,
): Outcome | undefined {
  const { delimiter, header, columns } = table;
  let { cells, unclosed } = splitRow(text, delimiter);
  if (cells.every((cell) => cell === "")) return undefined;
  if (header.every((name, i) => name === cells[i])) return undefined;
  if (delimiter === "\t") {
    // Much TSV is unquoted, and there two stray quotes may seem to enclose a tab.
    if (cells.length < header.length && !text.includes("\n"))
      cells = splitUnquoted(text, delimiter);
  } else if (unclosed) {
    return reject("a quote is opened and never closed; the row may be cut short");
  }
  const counts = () => `the row has ${cells.length} cells and the header ${header.length}`;
  if (cells.findLastIndex(Boolean) >= header.length) {
    return reject(
      `${counts()}; put quotes around any text that holds ${JSON.stringify(delimiter)}`,
    );
  }

  const draft: Draft = {};
  for (const field of Object.keys(columns) as Field[]) {
    const cell = cells[columns[field]!];
    if (cell === undefined)
      return reject(`${counts()}; it may be cut short, or else needs its empty cells`);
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
  const outcome = finish(draft, options);
  return outcome === NO_TEXT ? reject("the row has no title, nor any other text to read") : outcome;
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
  return finish({ ...arxiv.draft(record, taxonomy), deleted: draft.deleted }, options, taxonomy);
}
