import { createHash, type Hash } from "node:crypto";
import { open, stat } from "node:fs/promises";
import { listFiles, STANDARD_INPUT, unreadable } from "../../services/ingest/input/files.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";

const HASHED_WHOLE_BYTES = 16 * 2 ** 20;
const SAMPLES = 16;
const SAMPLE_BYTES = 64 * 1024;

export interface HistoryFile {
  path: string;
  /** What its position is stored under. A pipe has no key, and no position. */
  key?: string;
  size?: number;
  /** The name to report it by, where that is not its path. */
  name?: string;
}

/** The files under these paths. Of two with one key, only the first is kept. */
export async function historyFiles(paths: string[], read: ReadOptions): Promise<HistoryFile[]> {
  const files = new Map<string, HistoryFile>();
  for (const path of await listFiles(paths)) {
    const file = await identify(path, read).catch((error) => {
      throw unreadable(path, error);
    });
    if (!files.has(file.key ?? path)) files.set(file.key ?? path, file);
  }
  return [...files.values()];
}

/**
 * A key comes from the content and the reading flags, never the path, so a position survives a move
 * and no change to either. Hashing all of a dump would take minutes at each start, so a large file
 * is known by samples and its time of change. Positions are stored, so this recipe is fixed.
 */
async function identify(path: string, read: ReadOptions): Promise<HistoryFile> {
  const stats = path === STANDARD_INPUT ? undefined : await stat(path);
  if (!stats?.isFile()) return { path };
  const { size } = stats;
  const hash = createHash("sha256").update(JSON.stringify([size, givenFlags(read)]));
  if (size <= HASHED_WHOLE_BYTES) {
    await hashBlocks(hash, path, [0], size);
  } else {
    const stride = (size - SAMPLE_BYTES) / (SAMPLES - 1);
    const starts = Array.from({ length: SAMPLES }, (_, i) => Math.round(i * stride));
    // Whole seconds, which archivers and `rsync -t` keep.
    hash.update(String(Math.floor(stats.mtimeMs / 1000)));
    await hashBlocks(hash, path, starts, SAMPLE_BYTES);
  }
  return { path, size, key: hash.digest("hex").slice(0, 32) };
}

/** The taxonomy is left out: it is remembered, so it is the same whether it is given again or not. */
function givenFlags(read: ReadOptions): string[] {
  return Object.entries(read)
    .filter(([name, value]) => value !== undefined && name !== "taxonomy")
    .map(([name, value]) => `${name}=${value}`)
    .sort();
}

async function hashBlocks(hash: Hash, path: string, starts: number[], length: number) {
  const handle = await open(path);
  try {
    const block = Buffer.allocUnsafe(length);
    for (const start of starts) {
      const { bytesRead } = await handle.read(block, 0, length, start);
      hash.update(block.subarray(0, bytesRead));
    }
  } finally {
    await handle.close();
  }
}
