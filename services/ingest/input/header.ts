import { option, PapersortError } from "../../../shared/errors.js";
import { findColumn, matchColumns } from "../formats/columns.js";
import { splitRow } from "../formats/row.js";
import type { Head, Recognised } from "./layout.js";
import type { ReadOptions } from "./options.js";

const DELIMITERS = ["\t", ",", ";", "|"];
/** How many lines of titles and notes may stand above the header. */
const HEADER_SEARCH_LINES = 50;
const BARE_NAMES = /^[a-z_"]+[,;|][a-z_"]/i;
const EXCEL_HINT = /^"?sep=([ -~\t])"?\s*$/i;

export function checkedDelimiter({ delimiter }: ReadOptions): string | undefined {
  if (delimiter === "tab" || delimiter === "\\t") return "\t";
  if (delimiter === undefined || /^[\t -!#-~]$/.test(delimiter)) return delimiter;
  throw new PapersortError(
    "usage",
    `Give ${option("delimiter")} one ASCII character or the word tab, not "${delimiter}".`,
  );
}

function candidateDelimiters(head: Head, options: ReadOptions): string[] {
  const named = checkedDelimiter(options) ?? EXCEL_HINT.exec(head.lines[0] ?? "")?.[1];
  if (named) return [named];
  return options.inputFormat === "tsv" ? ["\t"] : DELIMITERS;
}

interface Candidate {
  line: number;
  delimiter: string;
  header: string[];
  /** How many of its cells are names of columns that are read. */
  known: number;
}

/** Finds a table's header by the names in it. */
export function findTable(head: Head, options: ReadOptions): Recognised | undefined {
  const delimiters = candidateDelimiters(head, options);
  const candidates = head.lines
    .slice(0, HEADER_SEARCH_LINES)
    .flatMap((text, line) =>
      delimiters.flatMap((each) => asHeader(text, line, each, options) ?? []),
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
  if (best.header.length === 1 && above.length > 2) return undefined;

  const { header } = best;
  const columns = matchColumns(header, options);
  // Bare titles may be given beside a labelled file. Any further column may be the one meant.
  const isBare = header.every((_, i) => [columns.id, columns.title, columns.abstract].includes(i));
  if (options.labelColumn !== undefined && findColumn(header, options.labelColumn) < 0 && !isBare) {
    throw missingColumn(head, "labelColumn", options.labelColumn, header);
  }
  const delimiter = header.length === 1 ? "\t" : best.delimiter;
  return { layout: { format: "table", delimiter, header, columns }, headerLines: best.line + 1 };
}

function asHeader(text: string, line: number, delimiter: string, options: ReadOptions) {
  if (text.length > 100_000) return undefined;
  const header = splitRow(text, delimiter).cells;
  if (options.titleColumn !== undefined && findColumn(header, options.titleColumn) < 0)
    return undefined;
  const columns = matchColumns(header, options);
  const known = Object.keys(columns).length;
  const { title, abstract, authors, venue, keywords, deleted } = columns;
  const hasContent = (title ?? abstract ?? authors ?? venue ?? keywords ?? deleted) !== undefined;
  // Without a title it takes more to tell a header from prose such as "Text, authors, and readers".
  const isHeader = title !== undefined || known >= 2 || (abstract !== undefined && line === 0);
  const isProse = !/[,;]\S|[\t|]/.test(text) && (known < header.length / 2 || /, and /.test(text));
  if (!hasContent || !isHeader || isProse) return undefined;
  // With no title in sight, a column of unknown name may well hold it.
  if ((title ?? abstract ?? deleted) === undefined && known < header.length) return undefined;
  return { line, delimiter, header, known } satisfies Candidate;
}

/**
 * Throws if the lines are a table, or were said to be one, since no header was found in them.
 * Gives true if a quiet pipe may yet bring the header.
 */
export function refuseHeaderless(head: Head, options: ReadOptions): boolean {
  const lines = head.lines.filter((line) => line.trim() !== "").slice(0, HEADER_SEARCH_LINES);
  const { inputFormat, titleColumn, delimiter } = options;
  const namedTable = /\.[ct]sv(?:\.gz)?$/i.test(head.name);
  const header = candidateDelimiters(head, options)
    .map((each) => firstOfEvenRows(lines, each, namedTable))
    .find(Boolean);
  const declared = (inputFormat ?? titleColumn ?? delimiter) !== undefined;
  const mayOpenTable = declared || (lines.length === 1 && BARE_NAMES.test(lines[0]!));
  if (!header && head.state === "quiet" && mayOpenTable) return true;
  if (!header && !declared) return false;
  const shown = header ?? lines.slice(0, 1);
  if (titleColumn !== undefined) throw missingColumn(head, "titleColumn", titleColumn, shown);
  throw new PapersortError(
    "input",
    `${head.name} has no header that names a title column (its first row is ${listed(shown)}); name the column with ${option("titleColumn")}, add a header row such as title,label, or pass ${option("inputFormat")} titles if each line is one title.`,
  );
}

/** The first row, if most lines split into equally many cells. */
function firstOfEvenRows(lines: string[], delimiter: string, namedTable: boolean) {
  // Prose puts a space after its commas, and tables do not.
  const tight = (line: string) =>
    namedTable ||
    delimiter === "\t" ||
    line
      .split(delimiter)
      .slice(1)
      .some((cell) => /^\S/.test(cell));
  const rows = lines.filter(tight).map((line) => splitRow(line.trim(), delimiter).cells);
  const widths = rows.map((cells) => cells.length).sort((a, b) => a - b);
  const width = widths[widths.length >> 1] ?? 0;
  const even = rows.filter((cells) => cells.length === width);
  const enough =
    even.length > lines.length * 0.6 && (even.length > 1 || delimiter === "\t" || namedTable);
  return width > 1 && enough ? even[0] : undefined;
}

function missingColumn(head: Head, key: string, name: string, header: string[]): PapersortError {
  const fault = `${head.name} has no column "${name}"`;
  return new PapersortError("input", `${fault}; give ${option(key)} one of ${listed(header)}.`);
}

function listed(cells: string[]): string {
  const shown = cells.slice(0, 20).map((cell) => JSON.stringify(cell.slice(0, 40)));
  return shown.join(", ") + (cells.length > shown.length ? " and more" : "");
}
