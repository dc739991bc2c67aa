import { widthOf } from "./table.js";

export interface ColumnSize {
  heading: string;
  /** In a table. The last column takes the rest of the line. */
  width?: number;
  /** How far it may be cut to make room for the last column. */
  narrowest?: number;
  /** It is left out before anything is cut. */
  isOptional?: boolean;
}

/** What the last column, as a rule the title, asks for, and what it gets at any price. */
const LAST_COLUMN = { wanted: 40, narrowest: 18 };
const NARROWEST_CUT_COLUMN = 9;
const GAP_WIDTH = 2;
const ROWS_TO_MEASURE = 20;

/**
 * Each column's width, or 0 if it is left out. Rows stream, so the first batch settles the widths,
 * if it has enough rows to go by.
 */
export function columnWidths(columns: ColumnSize[], rows: string[][], lineWidth: number): number[] {
  const widths = columns.slice(0, -1).map(({ heading, width = heading.length }, column) => {
    const longest = rows.reduce((most, row) => Math.max(most, widthOf(row[column]!)), 0);
    if (rows.length < ROWS_TO_MEASURE) return width;
    return Math.max(heading.length, Math.min(width, longest + 2));
  });
  const rest = () =>
    lineWidth - widths.reduce((sum, width) => sum + (width && width + GAP_WIDTH), 0);

  for (const column of widths.keys()) {
    if (columns[column]!.isOptional && rest() < LAST_COLUMN.wanted) widths[column] = 0;
  }
  for (const column of widths.keys()) {
    const { narrowest = Number.POSITIVE_INFINITY } = columns[column]!;
    while (rest() < LAST_COLUMN.wanted && widths[column]! > narrowest) widths[column]!--;
  }
  while (rest() < LAST_COLUMN.narrowest && Math.max(...widths) > NARROWEST_CUT_COLUMN) {
    widths[widths.lastIndexOf(Math.max(...widths))]!--;
  }
  return [...widths, Math.max(NARROWEST_CUT_COLUMN, rest())];
}
