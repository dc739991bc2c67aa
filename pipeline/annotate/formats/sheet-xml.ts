// A sheet is edited as text and never parsed and written anew, so all else in it stays as it was.

import { columnOf } from "../../../services/ingest/input/workbook/sheet.js";

const ROW = /<((?:\w+:)?)row(?=[\s/>])([^>]*?)(?:\/>|>(.*?)<\/\1row\s*>)/gs;
const CELL = /<((?:\w+:)?)c(?=[\s/>])([^>]*?)(?:\/>|>(.*?)<\/\1c\s*>)/gs;
const CONTENT = /<(?:\w+:)?(?:f[\s/>]|[vt](?:\s[^>]*)?(?<!\/)>[^<])/;

export interface SheetRow {
  number: number;
  /** The namespace's prefix, with its colon. */
  prefix: string;
  attributes: string;
  inner: string;
  xml: string;
}

export interface SheetCell {
  column: number;
  style: string | undefined;
  /** Whether it has a value or a formula. */
  isFilled: boolean;
  xml: string;
}

/** A sheet's rows and the text between them, in order, some at a time. */
export async function* sheetParts(
  bytes: AsyncIterable<Buffer>,
): AsyncGenerator<(SheetRow | string)[]> {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  let text = "";
  let number = 0;
  for await (const piece of bytes) {
    const fresh = decoder.decode(piece, { stream: true });
    text += fresh;
    if (!text.includes("row>", text.length - fresh.length - 3)) continue;
    const parts: (SheetRow | string)[] = [];
    let copied = 0;
    for (const {
      0: xml,
      1: prefix = "",
      2: attributes = "",
      3: inner = "",
      index,
    } of text.matchAll(ROW)) {
      number = Math.max(Number(attributeOf(attributes, "r")) || 0, number + 1);
      parts.push(text.slice(copied, index), { number, prefix, attributes, inner, xml });
      copied = index + xml.length;
    }
    text = text.slice(copied);
    yield parts;
  }
  yield [text];
}

/** A row's cells, and what follows them. */
export function cellsOf({ inner }: SheetRow): { cells: SheetCell[]; rest: string } {
  const cells: SheetCell[] = [];
  let copied = 0;
  for (const { 0: xml, 2: attributes = "", 3: content = "", index } of inner.matchAll(CELL)) {
    cells.push({
      column: columnOf(attributeOf(attributes, "r")) ?? (cells.at(-1)?.column ?? -1) + 1,
      style: attributeOf(attributes, "s"),
      isFilled: CONTENT.test(content),
      xml: inner.slice(copied, index) + xml,
    });
    copied = index + xml.length;
  }
  return { cells, rest: inner.slice(copied) };
}

/** Text is an inline string, which no spreadsheet takes for a formula. */
export function cellXml(row: SheetRow, column: number, value: string | number, style?: string) {
  const { prefix: p, number } = row;
  const start = `<${p}c r="${lettersOf(column)}${number}"${style ? ` s="${style}"` : ""}`;
  if (value === "") return `${start}/>`;
  if (typeof value === "number") return `${start}><${p}v>${value}</${p}v></${p}c>`;
  return `${start} t="inlineStr"><${p}is><${p}t>${escaped(value)}</${p}t></${p}is></${p}c>`;
}

/** The row with other content. Its `spans` would be wrong now, and are only a hint. */
export function rowXml({ prefix, attributes }: SheetRow, inner: string): string {
  const kept = attributes.replace(/\sspans\s*=\s*["'][^"']*["']/, "");
  return `<${prefix}row${kept}>${inner}</${prefix}row>`;
}

/** "A" for 0, and "AA" for 26. */
export function lettersOf(column: number): string {
  const before = column < 26 ? "" : lettersOf(Math.floor(column / 26) - 1);
  return before + String.fromCharCode(65 + (column % 26));
}

function attributeOf(attributes: string, name: "r" | "s"): string | undefined {
  return (name === "r" ? /\sr\s*=\s*["'](\w*)/ : /\ss\s*=\s*["'](\w*)/).exec(attributes)?.[1];
}

/** Excel would read `_x000D_` as a character. */
function escaped(text: string): string {
  return text
    .replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_")
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
