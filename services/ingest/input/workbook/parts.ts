import { messageOf, PapersortError } from "../../../../shared/errors.js";
import { localName, xmlParser } from "../../formats/xml/sax.js";
import { toUtf8 } from "../encoding.js";
import { checkExpansion } from "../expansion.js";
import { MAX_RECORD_BYTES, MAX_WORKBOOK_EXPANSION, MAX_XML_DEPTH, MEGABYTE } from "../limits.js";
import type { Archive } from "../zip.js";

export type Attributes = Record<string, string>;

/** What to do at each step through a part. Names have no prefixes. */
export interface PartVisitor {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** Parses one XML file of a workbook, and pauses after each piece. A part that is absent is empty. */
export async function* stepThrough(
  archive: Archive,
  part: string,
  visitor: PartVisitor,
  onRead?: (share: number) => void,
): AsyncGenerator<void> {
  const entry = archive.entries.find((each) => each.fileName.toLowerCase() === part.toLowerCase());
  if (!entry) return;
  // The zip library holds a member to the size that it declares.
  checkExpansion(archive.name, archive.size, entry.uncompressedSize, MAX_WORKBOOK_EXPANSION);

  const parser = xmlParser();
  let depth = 0;
  let sinceTag = 0;
  parser.on("text", (text) => visitor.text?.(text));
  parser.on("cdata", (text) => visitor.text?.(text));
  parser.on("opentag", ({ name, attributes }) => {
    sinceTag = 0;
    if (++depth > MAX_XML_DEPTH) throw pastLimit(archive, `${MAX_XML_DEPTH} levels of nesting`);
    visitor.open?.(localName(name), attributes);
  });
  parser.on("closetag", ({ name }) => {
    depth--;
    visitor.close?.(localName(name));
  });
  parser.on("doctype", () => {
    throw damagedWorkbook(archive, `${part} declares a document type`);
  });
  parser.on("error", (error) => {
    if (error.message.includes("disallowed character.")) return;
    throw damagedWorkbook(archive, `${part}: ${messageOf(error).slice(0, 80).replace(/\.$/, "")}`);
  });

  const decoder = new TextDecoder();
  let read = 0;
  for await (const piece of toUtf8(archive.read(entry))) {
    sinceTag += piece.length;
    if (sinceTag > MAX_RECORD_BYTES)
      throw pastLimit(archive, `${MAX_RECORD_BYTES / MEGABYTE} MB in a cell`);
    parser.write(decoder.decode(piece, { stream: true }));
    read += piece.length;
    onRead?.(Math.min(1, read / entry.uncompressedSize));
    yield;
  }
  parser.close();
}

export async function readPart(archive: Archive, part: string, visitor: PartVisitor) {
  for await (const _ of stepThrough(archive, part, visitor));
}

export function pastLimit({ name }: Archive, limit: string): PapersortError {
  const message = `The workbook ${name} passes the limit of ${limit}; save its sheet as CSV.`;
  return new PapersortError("limit", message, { path: name });
}

export function damagedWorkbook({ name }: Archive, detail: string): PapersortError {
  const message = `The workbook ${name} is damaged (${detail}); save it again, or save it as CSV.`;
  return new PapersortError("input", message, { path: name });
}
