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

/** Checks the labels, and spells them as those of papers are spelled. */
export async function readDeclaredLabels(given: GivenLabels): Promise<DeclaredLabel[]> {
  if (typeof given === "string" && existsSync(given)) return mergeDeclared(await readFile(given));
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

async function readFile(path: string): Promise<DeclaredLabel[]> {
  const rows = await rowsOf(path);
  const header = rows[0]?.cells.map((cell) => cell.trim().toLowerCase()) ?? [];
  const columnOf = (names: string[]) => header.indexOf(names.find((it) => header.includes(it))!);
  const [label, description] = [columnOf(LABEL_HEADINGS), columnOf(DESCRIPTION_HEADINGS)];
  const body = label >= 0 ? rows.slice(1) : await plainList(path, rows);
  const labels = body
    .filter(({ cells }) => cells.some((cell) => cell.trim() !== ""))
    .map(({ cells, line }) => {
      const row = { label: cells[Math.max(label, 0)] ?? "", description: cells[description] };
      return checked(row, { path, line });
    });
  if (labels.length > 0) return labels;
  throw new PapersortError("input", `${path} lists no labels; put one on each line.`, { path });
}

/** Without a header, each line is one name, whatever commas it has. */
async function plainList(path: string, rows: TableRow[]): Promise<TableRow[]> {
  const first = rows[0]?.cells ?? [];
  const lines = first.length > 1 ? await rowsOf(path, "tab") : rows;
  // Names put a space after their commas, and tables do not.
  const isTable = /^[[{]|[,;|]\S/.test(lines[0]?.cells[0] ?? "");
  if (!isTable && lines.every(({ cells }) => !cells.slice(1).some(Boolean))) return lines;
  throw new PapersortError(
    "input",
    `${path} has no column "label" (its first row is ${listed(first)}); start it with the header label,description, or list one name on each line.`,
    { path },
  );
}

async function rowsOf(path: string, delimiter?: string): Promise<TableRow[]> {
  const rows: TableRow[] = [];
  for await (const row of readRows(path, { delimiter })) {
    // One more, for the header.
    if (rows.push(row) <= MAX_LABELS + 1) continue;
    const message = `${path} lists more than the ${MAX_LABELS} labels that a model may have; give ${option("labels")} fewer.`;
    throw new PapersortError("limit", message, { path });
  }
  return rows;
}
