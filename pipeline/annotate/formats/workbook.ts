import { Readable } from "node:stream";
import type { Entry } from "yauzl";
import yazl from "yazl";
import { ADDED_COLUMNS } from "../../../services/ingest/formats/annotations.js";
import { type TableLayout, widthOf } from "../../../services/ingest/formats/table.js";
import { toUtf8 } from "../../../services/ingest/input/encoding.js";
import { checkExpansion } from "../../../services/ingest/input/expansion.js";
import { MAX_STREAM_EXPANSION } from "../../../services/ingest/input/limits.js";
import { linksOf } from "../../../services/ingest/input/workbook/book.js";
import { pastLimit } from "../../../services/ingest/input/workbook/parts.js";
import { MAX_COLUMNS } from "../../../services/ingest/input/workbook/sheet.js";
import { type Archive, openArchive } from "../../../services/ingest/input/zip.js";
import type { AnnotateJob, JudgedChunk } from "../judged.js";
import { type AddedField, cellOf, type Verdict } from "../verdict.js";
import { type Place, placesIn } from "./places.js";
import { widenSheet, widenTable } from "./sheet-ranges.js";
import { cellsOf, cellXml, rowXml, type SheetRow, sheetParts } from "./sheet-xml.js";

type Bytes = AsyncIterable<Buffer>;

/** Copies a workbook, with our columns in the sheet that was read. */
export async function* annotateWorkbook(
  path: string,
  table: TableLayout,
  chunks: AsyncIterable<JudgedChunk>,
  { withTopics }: AnnotateJob,
): AsyncGenerator<Buffer> {
  const verdicts = new Map<number, Verdict>();
  for await (const { records } of chunks) {
    for (const { line, verdict } of records) verdicts.set(line, verdict);
  }
  const closing = new AbortController();
  const archive = await openArchive(path, path, closing.signal);
  try {
    const unpacked = archive.entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    checkExpansion(path, archive.size, unpacked, MAX_STREAM_EXPANSION);
    const isPart = (entry: Entry, part: string) =>
      entry.fileName.toLowerCase() === part.toLowerCase();
    const { part } = table.sheet!;
    const headerRow = table.headerLine!;
    const sheet = archive.entries.find((entry) => isPart(entry, part))!;
    const tables = [...(await linksOf(archive, part)).values()].filter((it) => it.type === "table");

    const firstFree = await firstFreeColumn(toUtf8(archive.read(sheet)), table);
    const places = placesIn(table, firstFree, withTopics);
    if (places.at(-1)!.column >= MAX_COLUMNS) throw pastLimit(archive, `${MAX_COLUMNS} columns`);
    const growth = { headerRow, added: places.filter(({ isNew }) => isNew) };

    async function* editedSheet(): AsyncGenerator<Buffer> {
      for await (const parts of sheetParts(toUtf8(archive.read(sheet)))) {
        const edited = parts.map((it) =>
          typeof it === "string"
            ? widenSheet(it, growth)
            : editedRow(it, places, it.number === headerRow ? "header" : verdicts.get(it.number)),
        );
        yield Buffer.from(edited.join(""));
      }
    }

    async function* editedTable(entry: Entry): AsyncGenerator<Buffer> {
      const pieces: Buffer[] = [];
      for await (const piece of archive.read(entry)) pieces.push(piece);
      yield Buffer.from(widenTable(Buffer.concat(pieces).toString("latin1"), growth), "latin1");
    }

    yield* zipped(archive, (entry) => {
      if (entry === sheet) return editedSheet();
      return tables.some((it) => isPart(entry, it.part)) ? editedTable(entry) : archive.read(entry);
    });
  } finally {
    closing.abort();
    archive.close();
  }
}

/** Notes and formulas may stand beside the table, under no heading. */
async function firstFreeColumn(sheet: Bytes, table: TableLayout): Promise<number> {
  let free = widthOf(table);
  for await (const parts of sheetParts(sheet)) {
    for (const row of parts) {
      if (typeof row === "string" || row.number < table.headerLine!) continue;
      const last = cellsOf(row).cells.findLast(({ isFilled }) => isFilled);
      free = Math.max(free, (last?.column ?? 0) + 1);
    }
  }
  return free;
}

function editedRow(row: SheetRow, places: Place[], verdict?: Verdict | "header"): string {
  if (!verdict) return row.xml;
  const { cells, rest } = cellsOf(row);
  const byColumn = new Map(cells.map((cell) => [cell.column, cell.xml]));
  for (const { field, column, isNew } of places) {
    // A new heading looks like the last one. An unused cell's format may be any, such as a date's.
    const model = isNew
      ? verdict === "header" && cells.findLast(({ isFilled }) => isFilled)
      : cells.find((cell) => cell.column === column);
    const value = verdict === "header" ? ADDED_COLUMNS[field] : contentOf(verdict, field);
    byColumn.set(column, cellXml(row, column, value, model ? model.style : undefined));
  }
  const ordered = [...byColumn].sort(([a], [b]) => a - b).map(([, xml]) => xml);
  return rowXml(row, ordered.join("") + rest);
}

function contentOf(verdict: Verdict, field: AddedField): string | number {
  const text = cellOf(verdict, field);
  return field === "confidence" && text !== "" ? Number(text) : text;
}

/** The archive's members in their order, each with the content that `bytesOf` gives. */
function zipped(archive: Archive, bytesOf: (entry: Entry) => Bytes): Bytes {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as Readable;
  const fail = (error: Error) => output.destroy(error);
  zip.on("error", fail);
  for (const entry of archive.entries.filter(({ fileName }) => !fileName.endsWith("/"))) {
    const options = { mtime: entry.getLastModDate(), forceDosTimestamp: true };
    zip.addReadStreamLazy(entry.fileName, options, (give) =>
      give(null, Readable.from(bytesOf(entry)).on("error", fail)),
    );
  }
  zip.end();
  return output;
}
