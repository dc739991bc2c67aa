import { createReadStream } from "node:fs";
import { crc32 } from "node:zlib";
import { iconv, leadOfUtf8, markedEncoding, toUtf8 } from "../../services/ingest/input/encoding.js";
import { PapersortError } from "../../shared/errors.js";
import { readStart } from "../../shared/files.js";

const MARK = "\ufeff";
const NOT_ASCII = /[^\0-\x7f]/;

/**
 * Turns text that we add into the bytes that the reader would see, a character to each byte. Editors
 * work on such "byte text", so that whatever they leave alone comes out as it went in.
 */
export type Encode = (text: string) => string;

/** The way from a text file to the bytes that its reader sees, and back. */
export interface TextEncoding {
  /** As the reader sees them. */
  bytes: AsyncIterable<Buffer>;
  mark: Buffer;
  encode: Encode;
  /** Gives the file's bytes for the next piece of byte text. */
  restore(text: string): Buffer;
  close(): void;
}

export async function openText(path: string, named?: string): Promise<TextEncoding> {
  const start = await readStart(path);
  const marked = markedEncoding(start);
  const converted = marked === "utf-8" ? undefined : (marked ?? named);
  const encoding = converted ?? (marked || (await isMostlyUtf8(path)) ? "utf-8" : "windows-1252");
  const ownMark = iconv().encode(MARK, encoding, { addBOM: false });
  const hasMark = marked !== undefined && start.subarray(0, ownMark.length).equals(ownMark);
  const mark = hasMark ? ownMark : Buffer.alloc(0);
  if (converted) await checkRoundTrip(path, converted, mark);

  function encode(text: string): string {
    if (!NOT_ASCII.test(text)) return text;
    const own = iconv().encode(text, encoding);
    if (iconv().decode(own, encoding) !== text) {
      throw mustBeUtf8(path, `is in ${encoding}, which cannot hold "${text}"`);
    }
    return (converted ? Buffer.from(text) : own).toString("latin1");
  }

  const back = converted && fromUtf8(converted);
  const restore = (text: string) => {
    const bytes = Buffer.from(text, "latin1");
    return back ? back(bytes) : bytes;
  };
  const file = createReadStream(path);
  return { bytes: toUtf8(file, named), mark, encode, restore, close: () => file.destroy() };
}

function fromUtf8(encoding: string): (piece: Buffer) => Buffer {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return (piece) =>
    iconv().encode(decoder.decode(piece, { stream: true }), encoding, { addBOM: false });
}

async function isMostlyUtf8(path: string): Promise<boolean> {
  let lead = 0;
  for await (const piece of createReadStream(path)) {
    lead += leadOfUtf8(piece);
    if (Math.abs(lead) > 10_000) break;
  }
  return lead >= 0;
}

/** Bytes that mean nothing in their encoding would come back changed. */
async function checkRoundTrip(path: string, encoding: string, mark: Buffer): Promise<void> {
  let original = 0;
  let restored = crc32(mark);
  async function* bytes() {
    for await (const piece of createReadStream(path)) {
      original = crc32(piece, original);
      yield piece;
    }
  }
  const back = fromUtf8(encoding);
  for await (const piece of toUtf8(bytes(), encoding)) {
    if (piece.length > 0) restored = crc32(back(piece), restored);
  }
  if (original !== restored) throw mustBeUtf8(path, `holds bytes that are not plain ${encoding}`);
}

function mustBeUtf8(path: string, fact: string): PapersortError {
  return new PapersortError("input", `${path} ${fact}; save it as UTF-8.`, { path });
}
