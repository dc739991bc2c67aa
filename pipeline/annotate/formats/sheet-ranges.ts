// A filter or an Excel table sorts only its own range, which must therefore take in our columns.

import { ADDED_COLUMNS } from "../../../services/ingest/formats/annotations.js";
import { columnOf } from "../../../services/ingest/input/workbook/sheet.js";
import type { Place } from "./places.js";
import { lettersOf } from "./sheet-xml.js";

export interface Growth {
  headerRow: number;
  /** The new columns, which stand side by side. */
  added: Place[];
}

const RANGE =
  /(<(?:\w+:)?(dimension|autoFilter|table)\s(?:[^>]*?\s)?ref=["'])([A-Z]+(\d+)):([A-Z]+)(?=\d)/g;

/** Widens the ranges in a piece of XML that end just before our columns, and the sheet's size. */
export function widenSheet(xml: string, { headerRow, added }: Growth): string {
  const last = added.at(-1)?.column;
  if (last === undefined) return xml;
  return xml.replace(RANGE, (range, start, name, corner, row, letters) => {
    const end = columnOf(letters)!;
    const isNext = Number(row) === headerRow && end + 1 >= added[0]!.column;
    return end < last && (isNext || name === "dimension")
      ? `${start}${corner}:${lettersOf(last)}`
      : range;
  });
}

/** The same for the part of an Excel table, which also lists its columns. */
export function widenTable(xml: string, growth: Growth): string {
  const widened = widenSheet(xml, growth);
  if (widened === xml || /\sheaderRowCount=["']0/.test(xml)) return xml;
  const ids = Array.from(xml.matchAll(/tableColumn\s(?:[^>]*?\s)?id=["'](\d+)/g), ([, id]) => +id!);
  const columns = (prefix: string) =>
    growth.added.map(({ field }, i) => {
      const id = Math.max(...ids) + 1 + i;
      return `<${prefix}tableColumn id="${id}" name="${ADDED_COLUMNS[field]}"/>`;
    });
  return widened
    .replace(/(?<=tableColumns\s+count=["'])\d+/, String(ids.length + growth.added.length))
    .replace(/<\/((?:\w+:)?)tableColumns>/, (end, prefix) => columns(prefix).join("") + end);
}
