import { existsSync } from "node:fs";
import { cleanLabel } from "../../services/ingest/formats/labels.js";
import { MAX_LABEL_LENGTH } from "../../services/ingest/input/limits.js";
import { listed } from "../../services/ingest/input/listed.js";
import { readRows, type TableRow } from "../../services/ingest/input/rows.js";
import { type ErrorFields, option, PapersortError } from "../../shared/errors.js";
import { MAX_LABELS } from "../../shared/model/counts/labels.js";
import { type DeclaredLabel, mergeDeclared } from "../../shared/model/declared.js";

/** Labels one by one, or text that is a file's path or names with commas between them. */
export type GivenLabels = string | readonly (string | DeclaredLabel)[];

const TABLE_ENDING = /\.(?:[ct]sv|txt|xlsx?|ods|parquet|jsonl?|gz|zip|zst)$/i;
/** Labels such as `cs.LG` have capitals after their dot. */
const LIKE_A_PATH = /[/\\]|\.[a-z]{2,7}$/;
/** The likeliest first. */
const LABEL_HEADINGS = ["label", "labels", "name", "category"];
const DESCRIPTION_HEADINGS = ["description", "descriptions", "definition"];
const HEADER_SEARCH_ROWS = 50;
/** A fence is left over where a table was copied from Markdown. */
const BLANK = /^\s*(?:```\w*)?$/;

/** Checks the labels, and spells them as those of papers are spelled. */
export async function readDeclaredLabels(
  given: GivenLabels,
  encoding?: string,
): Promise<DeclaredLabel[]> {
  if (typeof given === "string" && existsSync(given))
    return mergeDeclared(await readFile(given, encoding));
  const list = typeof given === "string" ? namesIn(given) : given;
  return mergeDeclared(
    list.map((each) => checked(typeof each === "string" ? { label: each } : each)),
  );
}

function namesIn(text: string): string[] {
  const names = text.split(",").map((name) => name.trim());
  const isPath = names.length === 1 && LIKE_A_PATH.test(text);
  if (isPath || TABLE_ENDING.test(text)) {
    const remedy = `give ${option("labels")} a file, or names with commas (end a lone name with one)`;
    throw new PapersortError("input", `There is no file ${text}; ${remedy}.`, { path: text });
  }
  if (names.some(Boolean)) return names.filter(Boolean);
  throw new PapersortError("usage", `Give ${option("labels")} a file, or names such as Law,Music.`);
}

function checked({ label, description }: DeclaredLabel, place: ErrorFields = {}): DeclaredLabel {
  const name = cleanLabel(label.trim());
  const where = place.path ? `${place.path}:${place.line}` : option("labels");
  if (name === "") throw new PapersortError("input", `A label in ${where} has no name.`, place);
  if (name.length > MAX_LABEL_LENGTH) {
    throw new PapersortError(
      "limit",
      `A label in ${where} is longer than the limit of ${MAX_LABEL_LENGTH} characters; put long text in its description.`,
      place,
    );
  }
  return { label: name, description: description?.trim() };
}

async function readFile(path: string, encoding?: string): Promise<DeclaredLabel[]> {
  const read: Reread = (delimiter) => rowsOf(path, { encoding, delimiter });
  const rows = await read();
  const table = await findTable(rows, read);
  const { body, label, description } = table ?? (await plainList(path, rows, read));
  const labels = body
    .filter(({ cells }) => cells.some((cell) => !BLANK.test(cell)))
    .map(({ cells, line }) =>
      checked({ label: cells[label] ?? "", description: cells[description] }, { path, line }),
    );
  if (labels.length > MAX_LABELS) throw tooMany(path);
  if (labels.length > 0) return labels;
  throw new PapersortError("input", `${path} lists no labels; put one on each line.`, { path });
}

/** Reads the file with this separator, or else with that of its first row. */
type Reread = (delimiter?: string) => Promise<TableRow[]>;

/** The rows of labels, and the places of their columns, or -1. */
interface Table {
  body: TableRow[];
  label: number;
  description: number;
}

function columnsOf(cells: string[]): Omit<Table, "body"> {
  const header = cells.map((cell) => cell.replaceAll('"', "").trim().toLowerCase());
  const placeOf = (names: string[]) => header.indexOf(names.find((it) => header.includes(it))!);
  return { label: placeOf(LABEL_HEADINGS), description: placeOf(DESCRIPTION_HEADINGS) };
}

async function findTable(rows: TableRow[], read: Reread): Promise<Table | undefined> {
  const first = columnsOf(rows[0]?.cells ?? []);
  if (first.label >= 0) return { body: rows.slice(1), ...first };
  // Below a title or notes it takes both names to tell a header from a label.
  const isHeader = (cells: string[]) => !Object.values(columnsOf(cells)).includes(-1);
  for (const { cells, line } of rows.slice(0, HEADER_SEARCH_ROWS)) {
    // The first row may have given the wrong separator.
    const delimiter = [...",;\t|"].find((each) => isHeader(cells[0]!.split(each)));
    if (!delimiter && !isHeader(cells)) continue;
    const [header, ...body] = (delimiter ? await read(delimiter) : rows).filter(
      (row) => row.line >= line,
    );
    return header && { body, ...columnsOf(header.cells) };
  }
  return undefined;
}

/** Without a header, each line is one name, whatever commas it has. */
async function plainList(path: string, rows: TableRow[], read: Reread): Promise<Table> {
  const first = rows[0]?.cells ?? [];
  const body = first.length > 1 ? await read("tab") : rows;
  // Names put a space after their commas, and tables do not.
  const isTable = /^[[{]|[,;|]\S/.test(body[0]?.cells[0] ?? "");
  const isOneColumn = body.every(({ cells }) => !cells.slice(1).some(Boolean));
  if (!isTable && isOneColumn) return { body, label: 0, description: -1 };
  throw new PapersortError(
    "input",
    `${path} has no column "label" (its first row is ${listed(first)}); start it with the header label,description, or list one name on each line.`,
    { path },
  );
}

async function rowsOf(path: string, options: { encoding?: string; delimiter?: string }) {
  const rows: TableRow[] = [];
  for await (const row of readRows(path, options)) {
    if (rows.push(row) > MAX_LABELS + HEADER_SEARCH_ROWS) throw tooMany(path);
  }
  return rows;
}

function tooMany(path: string): PapersortError {
  const message = `${path} lists more than the ${MAX_LABELS} labels that a model may have; give ${option("labels")} fewer.`;
  return new PapersortError("limit", message, { path });
}
