import { type Chunk, readChunks } from "../../services/ingest/input/chunks.js";
import { MEGABYTE } from "../../services/ingest/input/limits.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { PapersortError } from "../../shared/errors.js";
import type { IdentifiedPaper, Retraction } from "../../shared/paper.js";
import { formatCount } from "../../shared/text/counted.js";
import { Summary } from "../engine/summary.js";
import { batchParser } from "../reading/parse-batch.js";

/** A user's file, which lies at a path that she does not know. */
export interface HeldFile {
  path: string;
  /** What she calls it. */
  name: string;
  read: ReadOptions;
}

export interface FileLimits {
  records: number;
  unpackedBytes: number;
}

export interface FileContent {
  records: (IdentifiedPaper | Retraction)[];
  skipped: Record<string, number>;
  rejects: { source: string; line: number; reason: string }[];
  notices: string[];
}

export const COLLECTION_LIMITS: FileLimits = { records: 200_000, unpackedBytes: 256 * MEGABYTE };

/** Reads a whole file just as the command would. */
export function readFileContent(
  file: HeldFile,
  limits: FileLimits,
  onChunk?: (chunk: Chunk) => void,
): Promise<FileContent> {
  return underOwnName(file, async (named) => {
    const records: FileContent["records"] = [];
    const rejects: FileContent["rejects"] = [];
    const summary = new Summary();
    let unpacked = 0;
    for await (const chunk of readChunks([file.path], file.read)) {
      unpacked += chunk.bytes.length;
      if (unpacked > limits.unpackedBytes) {
        const limit = limits.unpackedBytes / MEGABYTE;
        throw tooLarge(`The file unpacks to more than the limit of ${limit} MB`);
      }
      onChunk?.(chunk);
      const toBatch = batchParser(file.read, (record) =>
        record.type === "paper" ? record.paper : { id: record.id, deleted: true as const },
      );
      const batch = toBatch(chunk);
      summary.addBatch(batch);
      if (summary.read > limits.records) {
        throw tooLarge(`There are more records than the limit of ${formatCount(limits.records)}`);
      }
      for (const record of batch.items) records.push(record);
      for (const { source, line, reason } of batch.rejects) {
        rejects.push({ source: named(source), line, reason: named(reason) });
      }
    }
    return { records, skipped: summary.skipped, rejects, notices: summary.notices.all.map(named) };
  });
}

export function papersOf({ records }: FileContent): IdentifiedPaper[] {
  return records.filter((record): record is IdentifiedPaper => !("deleted" in record));
}

/** Puts the file's name for its path in a failure, and lets `work` do so in other texts. */
export async function underOwnName<Result>(
  { path, name }: HeldFile,
  work: (named: (text: string) => string) => Promise<Result>,
): Promise<Result> {
  const named = (text: string) => text.replaceAll(path, () => name);
  try {
    return await work(named);
  } catch (error) {
    if (!(error instanceof PapersortError)) throw error;
    throw new PapersortError(error.code, named(error.message), { columns: error.columns });
  }
}

/** The end of a file's name, where it is safe in a path. Readers take it for a hint. */
export function suffixOf(name: string): string {
  return /\.[a-z]{1,8}(?:\.gz)?$/i.exec(name)?.[0] ?? "";
}

function tooLarge(fact: string): PapersortError {
  const remedy = "split the file, or give it to the papersort command";
  return new PapersortError("limit", `${fact}; ${remedy}.`);
}
