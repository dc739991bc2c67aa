import { stat } from "node:fs/promises";
import { addAbortSignal } from "node:stream";
import { promisify } from "node:util";
import { crc32 } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { messageOf, PapersortError } from "../../../shared/errors.js";
import { compareText } from "../../../shared/paper.js";
import { isCompanion } from "./files.js";
import { foreignFile, officeFile } from "./foreign.js";
import type { Opening, Source } from "./sources.js";

const OFFICE_MARKERS = new Set(["[Content_Types].xml", "mimetype", "Index/Document.iwa"]);
const STORED = 0;
const DEFLATED = 8;

/** An open zip file. */
export interface Archive {
  name: string;
  /** Its bytes on disk. */
  size: number;
  entries: Entry[];
  read(entry: Entry, onRead?: (count: number) => void): AsyncGenerator<Buffer>;
  close(): void;
}

/** A workbook's sheet, or else the zip's data files in the order that its folder would be read. */
export async function* zipSources(
  path: string,
  name: string,
  opening: Opening,
): AsyncGenerator<Source> {
  const archive = await openArchive(path, name, opening.signal);
  try {
    if (!archive.entries.some((entry) => OFFICE_MARKERS.has(entry.fileName))) {
      yield* membersOf(archive);
      return;
    }
    const { workbookSource } = await import("./workbook/workbook.js");
    const sheet = await workbookSource(archive, opening);
    if (!sheet) throw officeFile(name);
    yield sheet;
  } finally {
    archive.close();
  }
}

export async function openArchive(
  path: string,
  name: string,
  signal: AbortSignal,
): Promise<Archive> {
  const open = promisify<string, yauzl.Options, ZipFile>(yauzl.open);
  const zip = await open(path, { autoClose: false }).catch((error) => {
    throw damaged(name, error);
  });
  try {
    // The library starts listing at once, so nothing may be awaited before this.
    const entries = await entriesOf(zip, name);
    return {
      name,
      size: (await stat(path)).size,
      entries,
      read: (entry, onRead) => entryBytes(zip, entry, `${name}/${entry.fileName}`, signal, onRead),
      close: () => zip.close(),
    };
  } catch (error) {
    zip.close();
    throw error;
  }
}

function* membersOf(archive: Archive): Generator<Source> {
  const { name, size } = archive;
  const entries = dataEntries(archive.entries, name);
  const total = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  let done = 0;
  const position = () => (total === 0 ? size : Math.round(size * (done / total)));
  for (const entry of entries) {
    const bytes = archive.read(entry, (count) => {
      done += count;
    });
    yield { name: `${name}/${entry.fileName}`, bytes, live: false, position };
  }
}

async function entriesOf(zip: ZipFile, name: string): Promise<Entry[]> {
  const all: Entry[] = [];
  await new Promise((resolve, reject) => {
    zip.on("entry", (entry: Entry) => all.push(entry));
    zip.on("end", resolve).on("error", (error) => reject(damaged(name, error)));
  });
  return all;
}

function dataEntries(all: Entry[], name: string): Entry[] {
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
  onRead?: (count: number) => void,
): AsyncGenerator<Buffer> {
  let checksum = 0;
  try {
    const stream = await zip.openReadStreamPromise(entry);
    for await (const piece of addAbortSignal(signal, stream)) {
      checksum = crc32(piece, checksum);
      onRead?.(piece.length);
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
