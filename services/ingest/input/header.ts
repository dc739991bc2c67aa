import { option, PapersortError } from "../../../shared/errors.js";
import { splitAdded } from "../formats/annotations.js";
import { findColumn, matchColumns, mendedColumns, placesInUse } from "../formats/columns.js";
import { NAMINGS, NO_COLUMN } from "../formats/named.js";
import { hasOpenAlexLabels } from "../formats/openalex-table.js";
import { JSON_CELLS, splitRow } from "../formats/row.js";
import type { TableLayout } from "../formats/table.js";
import type { Head, Recognised } from "./layout.js";
import { listed } from "./listed.js";
import type { ReadOptions } from "./options.js";

const DELIMITERS = ["\t", ",", ";", "|"];
/** How many lines of titles and notes may stand above the header. */
const HEADER_SEARCH_LINES = 50;
const BARE_NAMES = /^[a-z_"]+[,;|][a-z_"]/i;
/** How far one row may run on while the header is sought. */
const ROW_LINES = 60;
const ROW_CHARACTERS = 10_000;
export const EXCEL_HINT = /^"?sep=([ -~\t])"?\s*$/i;

export function checkedDelimiter({ delimiter }: ReadOptions): string | undefined {
  if (delimiter === "tab" || delimiter === "\\t") return "\t";
  if (delimiter === undefined || /^[\t -!#-~]$/.test(delimiter)) return delimiter;
  throw new PapersortError(
    "usage",
    `Give ${option("delimiter")} one ASCII character or the word tab, not "${delimiter}".`,
  );
}

export function candidateDelimiters(head: Head, options: ReadOptions): string[] {
  if (head.cells) return [JSON_CELLS];
  const named = checkedDelimiter(options) ?? EXCEL_HINT.exec(head.lines[0] ?? "")?.[1];
  if (named) return [named];
  return options.inputFormat === "tsv" ? ["\t"] : DELIMITERS;
}

interface Candidate {
  line: number;
  /** How many lines it takes up. */
  height: number;
  delimiter: string;
  header: string[];
  added: string[];
  /** How many of its cells are names of columns that are read. */
  known: number;
}

/** Finds a table's header by the names in it. */
export function findTable(head: Head, options: ReadOptions): Recognised | undefined {
  const delimiters = candidateDelimiters(head, options);
  const candidates = head.lines
    .slice(0, HEADER_SEARCH_LINES)
    .flatMap((_, line) =>
      delimiters.flatMap((each) => asHeader(head.lines, line, each, options) ?? []),
    );
  // A note above the table, such as "Title,My reading list", may pass for a header too.
  const firstLine = candidates.find(({ known }) => known > 1)?.line ?? candidates[0]?.line;
  const [best] = candidates
    .filter(({ line }) => line === firstLine)
    .sort((a, b) => b.known - a.known || b.header.length - a.header.length);
  if (!best) return undefined;
  if (best.known === 1 && head.state === "open") return undefined;
  // Far down a list of titles, a line that says "Abstract" is one more title.
  const above = head.lines.slice(0, best.line).filter((line) => line.trim() !== "");
  if (best.header.length === 1 && above.length > 2 && !head.cells) return undefined;

  const { header, added } = best;
  const delimiter = header.length + added.length === 1 && !head.cells ? "\t" : best.delimiter;
  const headerLine = best.line + (head.cells?.firstLine ?? 1);
  const table = { ...tableOf(header, options), delimiter, headerLine, sheet: head.cells?.sheet };
  checkNamedColumns(head, table, options);
  const layout = { format: "table" as const, ...table, ...(added.length > 0 && { added }) };
  return { layout, headerLines: best.line + best.height };
}

function tableOf(header: string[], options: ReadOptions) {
  const columns = matchColumns(header, options);
  const mended = mendedColumns(header, columns, options);
  const isOpenAlex =
    columns.labels === undefined && options.labelColumn !== NO_COLUMN && hasOpenAlexLabels(header);
  return { header, columns, mended, isOpenAlex };
}

function checkNamedColumns(head: Head, { header, columns }: TableLayout, options: ReadOptions) {
  // Bare titles may be given beside a labelled file. Any further column may be the one meant.
  const isBare = header.every((_, i) => [columns.id, columns.title, columns.abstract].includes(i));
  for (const naming of NAMINGS) {
    const name = options[naming];
    if (name === undefined || findColumn(header, name) >= 0) continue;
    if (naming === "labelColumn" && name === NO_COLUMN) continue;
    if (naming === "idColumn" || !isBare) throw missingColumn(head, naming, name, header);
  }
}

/** Whether a sheet that starts with these rows has a header over papers. */
export function holdsPapers(lines: string[], options: ReadOptions): boolean {
  return lines.some((_, line) => asHeader(lines, line, JSON_CELLS, options));
}

/** The places of the columns that are read under this header, if not all may be. */
export function usedColumns(header: string[], options: ReadOptions): number[] | undefined {
  const table = tableOf(header, options);
  return table.isOpenAlex ? undefined : placesInUse(table);
}

/** The row that starts on a line. It runs on while a quoted cell does. */
function rowAt(lines: string[], line: number, delimiter: string) {
  const first = { text: lines[line]!, height: 1, ...splitRow(lines[line]!, delimiter) };
  if (first.unclosed === undefined) return first;
  let { text } = first;
  for (const [i, next] of lines.slice(line + 1, line + ROW_LINES).entries()) {
    text += `\n${next}`;
    if (text.length > ROW_CHARACTERS) break;
    if (!next.includes('"')) continue;
    const row = splitRow(text, delimiter);
    if (row.unclosed !== undefined) continue;
    // A quote that does not enclose its whole cell was a stray.
    return row.cells[first.unclosed]?.startsWith('"') ? first : { text, height: i + 2, ...row };
  }
  return first;
}

function asHeader(lines: string[], line: number, delimiter: string, options: ReadOptions) {
  if (lines[line]!.length > 100_000 || lines[line]!.startsWith('{"')) return undefined;
  const { text, cells, height } = rowAt(lines, line, delimiter);
  const { header, added } = splitAdded(cells, options);
  if (options.titleColumn !== undefined && findColumn(header, options.titleColumn) < 0)
    return undefined;
  const table = tableOf(header, {
    titleColumn: options.titleColumn,
    labelColumn: options.labelColumn,
  });
  const columns = { ...table.mended, ...table.columns };
  const known = Object.keys(columns).length;
  const { title, abstract, authors, venue, keywords, deleted } = columns;
  const hasContent = (title ?? abstract ?? authors ?? venue ?? keywords ?? deleted) !== undefined;
  // Without a title it takes more to tell a header from prose such as "Text, authors, and readers".
  const isHeader = title !== undefined || known >= 2 || (abstract !== undefined && line === 0);
  const isProse =
    delimiter !== JSON_CELLS &&
    !/[,;]\S|[\t|]/.test(text) &&
    (known < header.length / 2 || /, and /.test(text));
  if (!hasContent || !isHeader || isProse) return undefined;
  // With no title in sight, a column of unknown name may well hold it.
  if ((title ?? abstract ?? deleted) === undefined && known < header.length) return undefined;
  return { line, height, delimiter, header, added, known } satisfies Candidate;
}

/** A sheet without a header is a list of titles if it fills one column, as such a CSV file is. */
export function headerlessSheet(head: Head, options: ReadOptions): Recognised {
  const rows = head.lines.map((line) => splitRow(line, JSON_CELLS).cells);
  const filled = rows.filter((cells) => cells.some(Boolean));
  const title = Math.max(0, filled[0]?.findIndex(Boolean) ?? 0);
  const isList = filled.every((cells) => cells.every((cell, i) => cell === "" || i === title));
  const isPlainList = isList && options.titleColumn === undefined && head.cells?.sheet;
  if (!isPlainList && options.inputFormat !== "titles") {
    throw noTitleColumn(head, options, filled.find((cells) => cells.length > 1) ?? filled[0] ?? []);
  }
  const table = { delimiter: JSON_CELLS, header: [], columns: { title }, sheet: head.cells?.sheet };
  return { layout: { format: "table", ...table }, headerLines: 0 };
}

/**
 * Throws if the lines are a table, or were said to be one, since no header was found in them.
 * Gives true if a quiet pipe may yet bring the header.
 */
export function refuseHeaderless(head: Head, options: ReadOptions): boolean {
  const lines = head.lines.filter((line) => line.trim() !== "");
  const { inputFormat, titleColumn, delimiter } = options;
  const namedTable = /\.[ct]sv(?:\.gz)?$/i.test(head.name);
  const header = candidateDelimiters(head, options)
    .map((each) => firstOfEvenRows(lines, each, namedTable))
    .find(Boolean);
  const declared = (inputFormat ?? titleColumn ?? delimiter) !== undefined;
  const mayOpenTable = declared || (lines.length === 1 && BARE_NAMES.test(lines[0]!));
  if (!header && head.state === "quiet" && mayOpenTable) return true;
  if (!header && !declared) return false;
  throw noTitleColumn(head, options, header ?? lines.slice(0, 1));
}

function noTitleColumn(head: Head, { titleColumn }: ReadOptions, shown: string[]): PapersortError {
  if (titleColumn !== undefined) return missingColumn(head, "titleColumn", titleColumn, shown);
  return new PapersortError(
    "input",
    `${head.name} has no header that names a title column (its first row is ${listed(shown)}); name the column with ${option("titleColumn")}, add a header row such as title,label, or pass ${option("inputFormat")} titles if each line is one title.`,
    { columns: shown },
  );
}

/** The first row, if most rows split into equally many cells, or into many. */
function firstOfEvenRows(lines: string[], delimiter: string, namedTable: boolean) {
  // Prose puts a space after its commas, and tables do not.
  const tight = (line: string) =>
    namedTable ||
    delimiter === "\t" ||
    line
      .split(delimiter)
      .slice(1)
      .some((cell) => /^\S/.test(cell));
  const rows: string[][] = [];
  let count = 0;
  for (let line = 0; line < lines.length && count < HEADER_SEARCH_LINES; count++) {
    const { text, cells, height } = rowAt(lines, line, delimiter);
    if (tight(text)) rows.push(cells);
    line += height;
  }
  if (rows.filter(isRagged).length > Math.max(1, count * 0.6)) return rows.find(isRagged);
  const widths = rows.map((cells) => cells.length).sort((a, b) => a - b);
  const width = widths[widths.length >> 1] ?? 0;
  const even = rows.filter((cells) => cells.length === width);
  const enough = even.length > count * 0.6 && (even.length > 1 || delimiter === "\t" || namedTable);
  return width > 1 && enough ? even[0] : undefined;
}

/** More cells than a title's commas would give, those of "1,2-dioxin" apart. */
function isRagged(cells: string[]): boolean {
  return cells.filter((cell) => !/^\d+'?-/.test(cell)).length >= 5;
}

function missingColumn(head: Head, key: string, name: string, header: string[]): PapersortError {
  const fault = `${head.name} has no column "${name}"`;
  return new PapersortError("input", `${fault}; give ${option(key)} one of ${listed(header)}.`, {
    columns: header,
  });
}
