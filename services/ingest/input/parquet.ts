import { open } from "node:fs/promises";
import {
  type AsyncBuffer,
  type FileMetaData,
  parquetMetadataAsync,
  parquetReadObjects,
  parquetSchema,
  type RowGroup,
  type SchemaTree,
} from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { messageOf, PapersortError } from "../../../shared/errors.js";
import type { JsonObject } from "../formats/draft.js";
import { isDump } from "../formats/shapes.js";
import { checkExpansion } from "./expansion.js";
import { MAX_ROW_GROUP_BYTES, MAX_STREAM_EXPANSION, MEGABYTE } from "./limits.js";
import type { Opening, Source } from "./sources.js";

/** What a value costs in memory once it is decoded, however well it was packed. */
const VALUE_BYTES = 16;

/**
 * A Parquet file's rows, a row group at a time. Plain columns make a table, of which only those in
 * use are unpacked. A known dump, or anything nested, is read as its JSON would be.
 */
export async function* parquetSources(
  path: string,
  name: string,
  { usedColumns }: Opening,
): AsyncGenerator<Source> {
  const handle = await open(path);
  try {
    const { size } = await handle.stat();
    const file: AsyncBuffer = {
      byteLength: size,
      async slice(start, end = size) {
        if (start < 0 || end > size) throw new Error("it points outside itself");
        const bytes = new Uint8Array(end - start);
        await handle.read(bytes, 0, bytes.length, start);
        return bytes.buffer;
      },
    };
    const fail = (error: unknown) => {
      throw error instanceof PapersortError ? error : damaged(name, error);
    };
    const metadata = await parquetMetadataAsync(file).catch(fail);
    const { children } = await (async () => parquetSchema(metadata))().catch(fail);
    const header = children.map(({ element }) => element.name);
    const isTable = children.every(isPlain) && !isDump(header);
    const used = isTable ? usedColumns?.(header) : undefined;
    const columns = header.filter((_, i) => used?.includes(i) ?? !isVector(children[i]!));

    let done = 0;
    async function* bytes(): AsyncGenerator<Buffer> {
      if (isTable) yield Buffer.from(`${JSON.stringify(header)}\n`);
      let total = 0;
      for await (const row of rowsOf({ file, metadata, columns }, name, fail)) {
        const value = isTable ? header.map((column) => cellOf(row[column])) : row;
        const line = Buffer.from(`${JSON.stringify(value, withoutBigInts)}\n`);
        total += line.length;
        checkExpansion(name, size, total, MAX_STREAM_EXPANSION);
        done++;
        yield line;
      }
    }
    const position = () => Math.round(size * (done / Number(metadata.num_rows) || 0));
    const cells = isTable ? { firstLine: 0 } : undefined;
    yield { name, bytes: bytes(), live: false, position, cells, isJsonLines: !isTable };
  } finally {
    await handle.close();
  }
}

async function* rowsOf(
  read: { file: AsyncBuffer; metadata: FileMetaData; columns: string[] },
  name: string,
  fail: (error: unknown) => never,
): AsyncGenerator<JsonObject> {
  let rowStart = 0;
  for (const group of read.metadata.row_groups) {
    const bytes = unpackedBytes(group, read.columns);
    checkExpansion(name, read.file.byteLength, bytes, MAX_STREAM_EXPANSION);
    if (bytes > MAX_ROW_GROUP_BYTES) {
      const fault = `A row group of ${name} passes the limit of ${MAX_ROW_GROUP_BYTES / MEGABYTE} MB`;
      throw new PapersortError("limit", `${fault}; write the file with smaller row groups.`);
    }
    const rowEnd = rowStart + Number(group.num_rows);
    yield* await parquetReadObjects({ ...read, rowStart, rowEnd, compressors }).catch(fail);
    rowStart = rowEnd;
  }
}

function unpackedBytes(group: RowGroup, columns: string[]): number {
  let bytes = Number(group.num_rows) * VALUE_BYTES;
  for (const { meta_data: chunk } of group.columns) {
    if (!chunk || !columns.includes(chunk.path_in_schema[0]!)) continue;
    bytes += Number(chunk.total_uncompressed_size) + Number(chunk.num_values) * VALUE_BYTES;
  }
  return bytes;
}

function leavesOf(column: SchemaTree): SchemaTree[] {
  return column.children.length === 0 ? [column] : column.children.flatMap(leavesOf);
}

/** A single value, or a list of such. */
function isPlain(column: SchemaTree): boolean {
  const { converted_type, logical_type } = column.element;
  const isList = converted_type === "LIST" || logical_type?.type === "LIST";
  const [leaf, ...others] = leavesOf(column);
  return leaf === column || (isList && others.length === 0 && leaf!.path.length <= 3);
}

/** An embedding, which is large and of no use here. */
function isVector(column: SchemaTree): boolean {
  const isReal = ({ element }: SchemaTree) => element.type === "FLOAT" || element.type === "DOUBLE";
  return column.children.length > 0 && leavesOf(column).every(isReal);
}

function cellOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (value instanceof Date) return value.toJSON() ?? "";
  if (Array.isArray(value)) return JSON.stringify(value.map(cellOf));
  return value instanceof Uint8Array ? Buffer.from(value).toString() : String(value);
}

function withoutBigInts(_: string, value: unknown): unknown {
  if (typeof value !== "bigint") return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

function damaged(name: string, cause: unknown): PapersortError {
  const fault = `The Parquet file ${name} is damaged or cut short (${messageOf(cause)})`;
  return new PapersortError("input", `${fault}; download or copy it again.`, { cause });
}
