import { constants } from "node:fs";
import { access, readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { messageOf, PapersortError, systemCodeOf } from "../../../shared/errors.js";
import { compareText } from "../../../shared/paper.js";

export const STANDARD_INPUT = "-";

const HIDDEN = /^(?:\.(?!\.?$)|~\$|__MACOSX$|_SUCCESS$|thumbs\.db$|desktop\.ini$)/i;
const NOTES =
  /^(?:read_?me|licen[cs]e|copying|notice|changelog|release_notes|manifest|(?:md5|sha\d*|check)sums?)(?:\.\w+)?$/i;
const ATTACHMENT = /\.(?:md|rst|pdf|html?|docx?|png|jpe?g|gif|svg|md5|sha\d*|crc|log|py|sh)$/i;

/** Whether an entry of a folder or archive only comes along with the data, as a README does. */
export function isCompanion(path: string): boolean {
  const parts = path.split("/");
  const name = parts.at(-1)!;
  return parts.some((part) => HIDDEN.test(part)) || NOTES.test(name) || ATTACHMENT.test(name);
}

/** The files to read, each checked, with folders expanded in an order that never varies. */
export async function listFiles(paths: string[]): Promise<string[]> {
  if (paths.length === 0) return [STANDARD_INPUT];
  const files: string[] = [];
  for (const path of paths) {
    const before = files.length;
    if (path === STANDARD_INPUT) files.push(path);
    else await collect(path, files, new Set());
    if (files.length === before) {
      throw new PapersortError("input", `The folder ${path} holds no data files; check the path.`);
    }
  }
  return files;
}

async function collect(path: string, files: string[], visited: Set<string>): Promise<void> {
  try {
    await access(path, constants.R_OK);
    if (!(await stat(path)).isDirectory()) {
      files.push(path);
      return;
    }
    // Links may lead in a circle.
    const real = await realpath(path);
    if (visited.has(real)) return;
    visited.add(real);
    for (const name of (await readdir(path)).sort(compareText)) {
      if (!isCompanion(name)) await collect(join(path, name), files, visited);
    }
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** The bytes on disk of all the input, or undefined if any of it is a pipe. */
export async function inputSize(paths: string[]): Promise<number | undefined> {
  let total = 0;
  for (const file of await listFiles(paths)) {
    if (file === STANDARD_INPUT) return undefined;
    const stats = await stat(file);
    if (!stats.isFile()) return undefined;
    total += stats.size;
  }
  return total;
}

export function unreadable(path: string, error: unknown): PapersortError {
  if (error instanceof PapersortError) return error;
  const code = systemCodeOf(error);
  let message = `${path} cannot be read (${messageOf(error)}); check the file and its disk.`;
  if (code === "ENOENT" || code === "ENOTDIR") message = `${path} does not exist; check the path.`;
  if (code === "EACCES") message = `${path} may not be read by this user; check its permissions.`;
  return new PapersortError("input", message, { cause: error });
}
