import { open, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { messageOf, PapersortError, systemCodeOf } from "./errors.js";

const TROUBLES: Record<string, string> = {
  ENOENT: "there is no such file or folder; check the path",
  ENOTDIR: "a part of the path is not a folder; check the path",
  EISDIR: "it is a folder; name a file",
  EACCES: "permission is denied; check its permissions",
  EMFILE: "too many files are open; raise the limit (ulimit -n)",
  EROFS: "the disk is read-only; choose another place",
  ENOSPC: "the disk is full; free some space",
};

export function fileError(action: "read" | "write", path: string, error: unknown): PapersortError {
  const trouble = TROUBLES[systemCodeOf(error) ?? ""] ?? messageOf(error);
  const code = action === "read" ? "input" : "storage";
  return new PapersortError(code, `Cannot ${action} ${path}: ${trouble}.`, { cause: error, path });
}

export async function readWholeFile(path: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** A file's first bytes, enough to tell its format. */
export async function readStart(path: string): Promise<Buffer> {
  try {
    const file = await open(path);
    return (await file.read(Buffer.alloc(16)).finally(() => file.close())).buffer;
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** Replaces a file in one step, so a failure leaves what was there before. */
export async function writeWholeFile(
  path: string,
  content: string | Uint8Array | Iterable<string> | AsyncIterable<Uint8Array>,
): Promise<void> {
  const draft = `${path}.${crypto.randomUUID().slice(0, 8)}.tmp`;
  try {
    const existing = await stat(path).catch(() => undefined);
    // A device or a pipe is written to, never replaced.
    if (existing && !existing.isFile()) return await writeFile(path, content);
    await writeFile(draft, content, { flush: true, mode: existing?.mode });
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw error instanceof PapersortError ? error : fileError("write", path, error);
  }
}
