import { PapersortError } from "../../../shared/errors.js";
import { JSON_CELLS, splitRow } from "../formats/row.js";
import { cutSource } from "./chunks.js";
import { checkEncoding, decodeRecord, UNKNOWN_ENCODING } from "./encoding.js";
import { candidateDelimiters, EXCEL_HINT } from "./header.js";
import type { Head, Recognised } from "./layout.js";
import type { ReadOptions } from "./options.js";
import { openSources } from "./sources.js";

export interface TableRow {
  cells: string[];
  /** The line that it starts on, or its number in a sheet. */
  line: number;
}

type TableOptions = Pick<ReadOptions, "encoding" | "delimiter" | "sheet">;

/**
 * The rows of any table file, be it of papers or not: CSV, TSV, a workbook or Parquet, perhaps
 * compressed. The header is a row like the others, and empty rows are left out.
 */
export async function* readRows(
  path: string,
  options: TableOptions = {},
): AsyncGenerator<TableRow> {
  checkEncoding(options.encoding);
  const closing = new AbortController();
  try {
    for await (const source of openSources(path, {
      signal: closing.signal,
      sheet: options.sheet,
    })) {
      for await (const { bytes, spans, layout } of cutSource(source, options, anyTable)) {
        if (layout.format !== "table") continue;
        for (let i = 0; i < spans.length; i += 3) {
          const line = spans[i + 2]!;
          const text = decodeRecord(Buffer.from(bytes.subarray(spans[i], spans[i + 1])));
          if (text === undefined) {
            const place = { path: source.name, line };
            throw new PapersortError(
              "input",
              `${source.name}:${line}: ${UNKNOWN_ENCODING}.`,
              place,
            );
          }
          const { cells } = splitRow(text, layout.delimiter);
          if (cells.some(Boolean)) yield { cells, line };
        }
      }
    }
  } finally {
    closing.abort();
  }
}

/** The separator is the one that splits the first row most. */
function anyTable(head: Head, options: TableOptions): Recognised | undefined {
  if (head.state !== "final") return undefined;
  const headerLines = EXCEL_HINT.test(head.lines[0] ?? "") ? 1 : 0;
  const first = head.lines.slice(headerLines).find((line) => line.trim() !== "") ?? "";
  const [{ delimiter, header } = { delimiter: JSON_CELLS, header: [] }] = candidateDelimiters(
    head,
    options,
  )
    .map((each) => ({ delimiter: each, header: splitRow(first, each).cells }))
    .sort((a, b) => b.header.length - a.header.length);
  return { layout: { format: "table", delimiter, header, columns: {} }, headerLines };
}
