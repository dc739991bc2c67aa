import { createReadStream, createWriteStream } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { STANDARD_INPUT } from "../../../services/ingest/input/files.js";
import { fileError } from "../../../shared/files.js";
import { type HistoryFile, historyFiles } from "../files.js";
import type { History } from "../replay.js";

/**
 * Each step reads the input again, which a pipe does not allow, so pipes are first copied into the
 * state's folder. Call it with the state open: that lock makes a copy found there a dead run's.
 */
export async function withPipesSpooled(
  stateFolder: string,
  history: History,
  use: (history: History) => Promise<void>,
): Promise<void> {
  const folder = join(stateFolder, "backfill-input");
  const clear = () => rm(folder, { recursive: true, force: true });

  async function spool({ path }: HistoryFile, copy: string): Promise<HistoryFile> {
    try {
      await mkdir(folder, { recursive: true });
      const pipe = path === STANDARD_INPUT ? process.stdin : createReadStream(path);
      await pipeline(pipe, createWriteStream(copy), { signal: history.signal });
    } catch (error) {
      throw fileError("write", copy, error);
    }
    const [file] = await historyFiles([copy], history.read);
    return { ...file!, name: path === STANDARD_INPUT ? "stdin" : path };
  }

  await clear();
  try {
    const files: HistoryFile[] = [];
    for (const [i, file] of history.files.entries()) {
      files.push(file.key ? file : await spool(file, join(folder, String(i))));
    }
    await use({ ...history, files });
  } finally {
    await clear();
  }
}
