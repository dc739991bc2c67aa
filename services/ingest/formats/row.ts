/** In place of a separator: the row is a JSON list, as those of workbooks and Parquet are. */
export const JSON_CELLS = "json";

export interface Row {
  cells: string[];
  /** The place of a cell that opened with a quote which nothing after it could close. */
  unclosed?: number;
}

/**
 * Splits a row into trimmed cells. Quotes that do not enclose a whole cell are ordinary text.
 * `ends` gets the offset after each cell.
 */
export function splitRow(text: string, delimiter: string, ends?: number[]): Row {
  if (delimiter === JSON_CELLS) {
    return { cells: (JSON.parse(text || "[]") as string[]).map((cell) => cell.trim()) };
  }
  if (!text.includes('"')) return { cells: splitUnquoted(text, delimiter, ends) };
  const row: Row = { cells: [] };
  const cellEnd = (from: number) => {
    const end = text.indexOf(delimiter, from);
    return end < 0 ? text.length : end;
  };
  for (let start = 0; start <= text.length; ) {
    let end = cellEnd(start);
    let cell = text.slice(start, end).trim();
    if (cell.startsWith('"')) {
      const open = text.indexOf('"', start);
      const close = closingQuote(text, open);
      if (close < 0) row.unclosed ??= row.cells.length;
      else if (text.slice(close + 1, cellEnd(close)).trim() === "") {
        end = cellEnd(close);
        cell = text
          .slice(open + 1, close)
          .replaceAll('""', '"')
          .replaceAll("\r\n", "\n")
          .trim();
      }
    }
    row.cells.push(cell);
    ends?.push(end);
    start = end + 1;
  }
  return row;
}

export function splitUnquoted(text: string, delimiter: string, ends?: number[]): string[] {
  const cells = text.split(delimiter);
  if (ends) for (const cell of cells) ends.push((ends.at(-1) ?? -1) + 1 + cell.length);
  return cells.map((cell) => cell.trim());
}

function closingQuote(text: string, open: number): number {
  let quote = text.indexOf('"', open + 1);
  while (quote >= 0 && text[quote + 1] === '"') quote = text.indexOf('"', quote + 2);
  return quote;
}
