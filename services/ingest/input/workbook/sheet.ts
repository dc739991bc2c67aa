import { checkExpansion } from "../expansion.js";
import { MAX_RECORD_BYTES, MAX_WORKBOOK_EXPANSION, MEGABYTE } from "../limits.js";
import type { Book, Sheet } from "./book.js";
import { type Attributes, damagedWorkbook, pastLimit, stepThrough } from "./parts.js";
import { RichText } from "./rich-text.js";

export const MAX_COLUMNS = 16_384;
/** Excel stops at a million, and other programs' files go somewhat further. */
const MAX_ROWS = 2 ** 24;
const DAY_MILLISECONDS = 86_400_000;
/** A spreadsheet keeps 15 digits of a number. */
const FIRST_ROUNDED = 1e15;

/** A sheet as text: line n holds the cells of row n as a JSON list, or nothing if it is empty. */
export async function* sheetLines(
  book: Book,
  sheet: Sheet,
  onRead?: (share: number) => void,
): AsyncGenerator<Buffer> {
  const { archive } = book;
  const rows: { number: number; cells: string[] }[] = [];
  const rich = new RichText();
  let row = { number: 0, cells: [] as string[] };
  let rowBytes = 0;
  let column = -1;
  let cell: Attributes = {};
  const steps = stepThrough(
    archive,
    sheet.part,
    {
      open(name, attributes) {
        rich.open(name);
        if (name === "row") {
          row = { number: Math.max(Number(attributes.r) || 0, row.number + 1), cells: [] };
          if (row.number > MAX_ROWS) throw pastLimit(archive, `${MAX_ROWS} rows`);
          rowBytes = 0;
          column = -1;
        } else if (name === "c") {
          cell = attributes;
          column = columnOf(attributes.r) ?? column + 1;
          if (column >= MAX_COLUMNS) throw pastLimit(archive, `${MAX_COLUMNS} columns`);
        }
      },
      text(text) {
        rich.text(text);
        checkRow(book, rowBytes + rich.length);
      },
      close(name) {
        rich.close(name);
        if (name === "row" && row.cells.length > 0) rows.push(row);
        if (name !== "c") return;
        const text = cellText(book, cell, rich.take());
        rowBytes += text.length;
        checkRow(book, rowBytes);
        if (text !== "") row.cells[column] = text;
      },
    },
    onRead,
  );

  let line = 0;
  let total = 0;
  for await (const _ of steps) {
    for (const { number, cells } of rows.splice(0)) {
      const gap = "\n".repeat(Math.max(0, number - line - 1));
      const bytes = Buffer.from(`${gap}${JSON.stringify(Array.from(cells, (it) => it ?? ""))}\n`);
      line = number;
      // Many cells may show one long shared string.
      total += bytes.length;
      checkExpansion(archive.name, archive.size, total, MAX_WORKBOOK_EXPANSION);
      yield bytes;
    }
  }
}

function checkRow({ archive }: Book, bytes: number): void {
  if (bytes > MAX_RECORD_BYTES)
    throw pastLimit(archive, `${MAX_RECORD_BYTES / MEGABYTE} MB in a row`);
}

/** 0 for the column of "A7", and 26 for that of "AA7". */
export function columnOf(reference: string | undefined): number | undefined {
  const letters = /^[A-Z]+/.exec(reference ?? "")?.[0];
  if (letters === undefined) return undefined;
  return [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function cellText(book: Book, { t: type = "n", s: style }: Attributes, value: string): string {
  if (value === "" || type === "e") return "";
  if (type === "b") return value === "0" ? "FALSE" : "TRUE";
  if (type === "s") {
    const text = book.strings[Number(value)];
    if (text === undefined) throw damagedWorkbook(book.archive, "a cell's text is missing");
    return text;
  }
  const number = Number(value);
  if (type !== "n" || !Number.isFinite(number)) return value;
  // A year typed into a column of dates is still a year, and not a day of 1905.
  if (book.dateStyles[Number(style)] && number > 3000 && number < 3e6) {
    return new Date(book.epoch + number * DAY_MILLISECONDS).toISOString().slice(0, 10);
  }
  // Written as Excel shows it, so that an id which lost digits is noticed.
  if (Math.abs(number) >= FIRST_ROUNDED) return number.toExponential(14).toUpperCase();
  return String(Number(number.toPrecision(15)));
}
