import { option, PapersortError } from "../../../../shared/errors.js";
import { findColumn } from "../../formats/columns.js";
import { listed } from "../listed.js";
import type { Opening, Source } from "../sources.js";
import type { Archive } from "../zip.js";
import { type Book, openBook, type Sheet } from "./book.js";
import { damagedWorkbook } from "./parts.js";
import { sheetLines } from "./sheet.js";

const PROBED_ROWS = 50;
const PROBED_BYTES = 1024 * 1024;
const PROBED_SHEETS = 100;

/** The sheet to read, as a table. Gives undefined if the archive is some other office document. */
export async function workbookSource(
  archive: Archive,
  opening: Opening,
): Promise<Source | undefined> {
  const book = await openBook(archive);
  if (!book) return undefined;
  const { sheet, notices } =
    opening.sheet === undefined
      ? await likeliestSheet(book, opening)
      : { sheet: namedSheet(book, opening.sheet), notices: [] };
  let position = 0;
  const bytes = sheetLines(book, sheet, (share) => {
    position = Math.round(share * archive.size);
  });
  const cells = { firstLine: 1, sheet: { name: sheet.name, part: sheet.part } };
  return { name: archive.name, bytes, live: false, position: () => position, cells, notices };
}

function namedSheet({ archive, sheets }: Book, wanted: string): Sheet {
  const names = sheets.map(({ name }) => name);
  const sheet = sheets[findColumn(names, wanted)] ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  const remedy = `give ${option("sheet")} one of ${listed(names)}, or its number`;
  throw new PapersortError("input", `${archive.name} has no sheet "${wanted}"; ${remedy}.`);
}

/** The first sheet that holds the table wanted, or failing that anything. Hidden ones come last. */
async function likeliestSheet(book: Book, { isWanted = () => true }: Opening) {
  const { archive, sheets } = book;
  const filled: Sheet[] = [];
  let wanted: Sheet | undefined;
  const ordered = sheets.toSorted((a, b) => Number(a.hidden) - Number(b.hidden));
  for (const [i, sheet] of ordered.entries()) {
    const lines = i < PROBED_SHEETS ? await firstRows(book, sheet, wanted ? 1 : PROBED_ROWS) : [];
    if (lines.length === 0 && i < PROBED_SHEETS) continue;
    filled.push(sheet);
    if (!wanted && isWanted(lines)) wanted = sheet;
  }
  const sheet = wanted ?? filled[0] ?? sheets[0];
  if (!sheet) throw damagedWorkbook(archive, "it has no sheet");
  const others = filled.filter((each) => each !== sheet).map(({ name }) => name);
  const notice = `Only the sheet "${sheet.name}" of ${archive.name} was read; ${option("sheet")} picks another: ${listed(others)}.`;
  return { sheet, notices: others.length > 0 ? [notice] : [] };
}

async function firstRows(book: Book, sheet: Sheet, count: number): Promise<string[]> {
  const lines: string[] = [];
  let bytes = 0;
  for await (const line of sheetLines(book, sheet)) {
    bytes += line.length;
    if (lines.push(line.toString().trim()) === count || bytes > PROBED_BYTES) break;
  }
  return lines;
}
