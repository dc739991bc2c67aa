import stringWidth from "string-width";
import { plainText } from "./text.js";

export type Alignment = "left" | "right";

/** A path is long, and its end says most. */
export const WIDEST_LABEL = 160;

const GAP = "  ";
const PRINTABLE_ASCII = /^[ -~]*$/;

/** Text made safe for a terminal, and cut or padded to a width in columns. */
export function fit(text: string, width: number, align: Alignment = "left"): string {
  const shown = cut(plainText(text), width);
  const padding = " ".repeat(Math.max(0, width - widthOf(shown)));
  return align === "left" ? shown + padding : padding + shown;
}

export function tableLine(cells: string[]): string {
  return `${cells.join(GAP).trimEnd()}\n`;
}

/** A whole table, each column as wide as its longest cell. The first row is the heading. */
export function formatTable(rows: string[][], alignments: Alignment[], widest = 60): string {
  const widths = alignments.map((_, column) => {
    const longest = rows.reduce((most, row) => Math.max(most, widthOf(plainText(row[column]!))), 0);
    return Math.min(longest, widest);
  });
  const lines = rows.map((row) => row.map((cell, i) => fit(cell, widths[i]!, alignments[i])));
  return lines.map(tableLine).join("");
}

export function widthOf(text: string): number {
  return PRINTABLE_ASCII.test(text) ? text.length : stringWidth(text);
}

function cut(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  if (PRINTABLE_ASCII.test(text)) return `${text.slice(0, width - 1)}…`;
  let kept = "";
  let used = 0;
  for (const character of text) {
    used += widthOf(character);
    if (used >= width) break;
    kept += character;
  }
  return `${kept}…`;
}
