import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Summary } from "../../pipeline/engine/summary.js";
import { toBatch } from "../../pipeline/reading/batch.js";
import { NAMINGS } from "../../services/ingest/formats/named.js";
import { readChunks } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { PapersortError } from "../../shared/errors.js";
import { fileError } from "../../shared/files.js";
import {
  type IdentifiedPaper,
  type OtherId,
  otherIdOf,
  type Retraction,
} from "../../shared/paper.js";
import { forClient, HttpError } from "../http/errors.js";
import { MAX_RECORDS, MAX_UNPACKED_BYTES, MEGABYTE } from "../limits.js";
import { tooManyRecords } from "./records.js";

export interface FileContent {
  records: (IdentifiedPaper | Retraction)[];
  skipped: Record<string, number>;
  rejects: { source: string; line: number; reason: string }[];
  notices: string[];
  otherIds: Record<string, OtherId>;
}

const PARAMETERS = ["inputFormat", ...NAMINGS, "sheet", "encoding", "delimiter"];
const TOO_LARGE_REMEDY = "split the file, or give it to the papersort command";

/** Reads a file just as the command would. `name` stands for it in messages. */
export async function readUpload(
  bytes: Buffer,
  name: string,
  options: ReadOptions,
): Promise<FileContent> {
  const cannotWrite = (error: unknown) => {
    throw fileError("write", tmpdir(), error);
  };
  const folder = await mkdtemp(join(tmpdir(), "papersort-upload-")).catch(cannotWrite);
  const path = join(folder, "upload");
  const named = (text: string) => forClient(text, PARAMETERS).replaceAll(path, () => name);
  try {
    await writeFile(path, bytes).catch(cannotWrite);
    return await readFileContent(path, options, named);
  } catch (error) {
    if (!(error instanceof PapersortError)) throw error;
    throw new PapersortError(error.code, named(error.message));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function readFileContent(
  path: string,
  options: ReadOptions,
  named: (text: string) => string,
): Promise<FileContent> {
  const records: FileContent["records"] = [];
  const rejects: FileContent["rejects"] = [];
  const summary = new Summary();
  let unpacked = 0;
  for await (const chunk of readChunks([path], options)) {
    unpacked += chunk.bytes.length;
    if (unpacked > MAX_UNPACKED_BYTES) throw unpacksTooLarge();
    const batch = toBatch(chunk, options, (record) =>
      record.type === "paper" ? record.paper : { id: record.id, deleted: true as const },
    );
    summary.addBatch(batch);
    if (summary.read > MAX_RECORDS) throw tooManyRecords(TOO_LARGE_REMEDY);
    records.push(...batch.items);
    for (const { source, line, reason } of batch.rejects) {
      rejects.push({ source: named(source), line, reason: named(reason) });
    }
  }
  const otherIds = Object.fromEntries(
    records.flatMap((record) => {
      const otherId = otherIdOf(record);
      return otherId ? [[record.id, otherId]] : [];
    }),
  );
  const notices = summary.notices.all.map(named);
  return { records, skipped: summary.skipped, rejects, notices, otherIds };
}

function unpacksTooLarge(): HttpError {
  const fault = `The file unpacks to more than the limit of ${MAX_UNPACKED_BYTES / MEGABYTE} MB`;
  return new HttpError("limit", `${fault}; ${TOO_LARGE_REMEDY}.`, { field: "body" });
}
