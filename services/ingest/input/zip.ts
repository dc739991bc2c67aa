import { createWriteStream } from "node:fs";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { addAbortSignal } from "node:stream";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { crc32 } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { messageOf, PapersortError } from "../../../shared/errors.js";
import { compareText } from "../../../shared/paper.js";
import { isCompanion } from "./files.js";
import { foreignFile, officeFile } from "./foreign.js";
import type { Source } from "./sources.js";

const OFFICE_MARKERS = new Set(["[Content_Types].xml", "mimetype", "Index/Document.iwa"]);
const STORED = 0;
const DEFLATED = 8;

/** The data files of a zip archive, in the order that its unpacked folder would be read. */
export async function* zipMembers(archive: Source, signal: AbortSignal): AsyncGenerator<Source> {
  if (archive.path) {
    yield* membersOfFile(archive.path, archive.name, signal);
    return;
  }
  // A zip's table of contents is at its end, so one that is not a file has to become one.
  const folder = await mkdtemp(join(tmpdir(), "papersort-zip-"));
  try {
    const path = join(folder, "archive.zip");
    await pipeline(archive.bytes, createWriteStream(path)).catch((error) => {
      if (error instanceof PapersortError) throw error;
      const fault = `${archive.name} could not be copied to ${folder} (${messageOf(error)})`;
      throw new PapersortError("storage", `${fault}; give the zip as a file, or set TMPDIR.`);
    });
    for await (const member of membersOfFile(path, archive.name, signal)) {
      yield { ...member, position: archive.position };
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function* membersOfFile(path: string, name: string, signal: AbortSignal) {
  const open = promisify<string, yauzl.Options, ZipFile>(yauzl.open);
  const zip = await open(path, { autoClose: false }).catch((error) => {
    throw damaged(name, error);
  });
  try {
    const entries = await dataEntries(zip, name);
    const total = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    const { size } = await stat(path);
    let done = 0;
    const position = () => (total === 0 ? size : Math.round(size * (done / total)));
    for (const entry of entries) {
      const member = `${name}/${entry.fileName}`;
      const bytes = entryBytes(zip, entry, member, signal, (count) => {
        done += count;
      });
      yield { name: member, bytes, live: false, position };
    }
  } finally {
    zip.close();
  }
}

async function dataEntries(zip: ZipFile, name: string): Promise<Entry[]> {
  const all: Entry[] = [];
  await new Promise((resolve, reject) => {
    zip.on("entry", (entry: Entry) => all.push(entry));
    zip.on("end", resolve).on("error", (error) => reject(damaged(name, error)));
  });
  if (all.some((entry) => OFFICE_MARKERS.has(entry.fileName))) throw officeFile(name);
  const entries = all.filter(({ fileName }) => !fileName.endsWith("/") && !isCompanion(fileName));
  if (entries.length === 0) {
    throw new PapersortError(
      "input",
      `The zip file ${name} holds no data files; check its contents.`,
    );
  }
  for (const entry of entries) {
    const method = entry.compressionMethod;
    if (entry.isEncrypted()) throw foreignFile(name, "an encrypted zip file", "unpack it first");
    if (method !== STORED && method !== DEFLATED) {
      throw foreignFile(name, `a zip file of compression method ${method}`, "unpack it first");
    }
  }
  const folderOrder = (entry: Entry) => entry.fileName.replaceAll("/", "\0");
  return entries.sort((a, b) => compareText(folderOrder(a), folderOrder(b)));
}

async function* entryBytes(
  zip: ZipFile,
  entry: Entry,
  name: string,
  signal: AbortSignal,
  onRead: (count: number) => void,
): AsyncGenerator<Buffer> {
  let checksum = 0;
  try {
    const stream = await zip.openReadStreamPromise(entry);
    for await (const piece of addAbortSignal(signal, stream)) {
      checksum = crc32(piece, checksum);
      onRead(piece.length);
      yield piece;
    }
  } catch (error) {
    throw damaged(name, error);
  }
  if (checksum !== entry.crc32) throw damaged(name, "its checksum does not match");
}

function damaged(name: string, cause: unknown): PapersortError {
  const detail = messageOf(cause).split(". ")[0];
  const fault = `The zip file ${name} is damaged or cut short (${detail})`;
  return new PapersortError("input", `${fault}; download or copy it again.`, { cause });
}
