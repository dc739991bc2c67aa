import { readFileSync } from "node:fs";
import { crc32, deflateRawSync } from "node:zlib";
import { readChunks } from "../../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../../services/ingest/input/options.js";
import { parseChunk } from "../../../services/ingest/input/parse-chunk.js";
import type { Outcome } from "../../../services/ingest/outcome.js";
import { PapersortError } from "../../../shared/errors.js";
import { scratchFile } from "../../support/scratch.js";

/** Reads paths to their end or to an expected error, sending each chunk as a worker gets it. */
export async function readPaths(paths: string[], options: ReadOptions = {}) {
  const outcomes: (Outcome & { source: string; line: number })[] = [];
  const chunks: { source: string; endsSource: boolean; inputBytes: number }[] = [];
  const notices: string[] = [];
  let error: PapersortError | undefined;
  try {
    for await (const sent of readChunks(paths, options)) {
      const chunk = structuredClone(sent, { transfer: [sent.bytes.buffer as ArrayBuffer] });
      const { source, endsSource, inputBytes } = chunk;
      chunks.push({ source, endsSource, inputBytes });
      notices.push(...(chunk.notices ?? []));
      parseChunk(chunk, options, (outcome, line) => outcomes.push({ ...outcome, source, line }));
    }
  } catch (thrown) {
    if (!(thrown instanceof PapersortError)) throw thrown;
    error = thrown;
  }
  const papers = outcomes.flatMap((outcome) => (outcome.type === "paper" ? [outcome.paper] : []));
  const rejects = outcomes.filter((outcome) => outcome.type === "reject");
  return { outcomes, papers, rejects, chunks, notices, error };
}

export function read(content: string | Uint8Array, options: ReadOptions = {}, name = "input") {
  return readPaths([scratchFile(name, content)], options);
}

/** The papers of input that must read without any complaint. */
export async function papersOf(content: string | Uint8Array, options: ReadOptions = {}) {
  const { papers, rejects, error } = await read(content, options);
  if (error) throw error;
  if (rejects.length > 0) throw new Error(`Rejected: ${JSON.stringify(rejects)}`);
  return papers;
}

type Part = [bytes: number, value: number] | Uint8Array;

function littleEndian(...parts: Part[]): Buffer {
  const encode = ([bytes, value]: [number, number]) => {
    const buffer = Buffer.alloc(8);
    buffer.writeBigUInt64LE(BigInt(value));
    return buffer.subarray(0, bytes);
  };
  return Buffer.concat(parts.map((part) => (Array.isArray(part) ? encode(part) : part)));
}

/** A zip archive. With `zip64`, every size and offset stands only in the 64-bit records. */
export function zipOf(files: Record<string, string | Uint8Array>, zip64 = false): Buffer {
  const small = (value: number): Part => [4, zip64 ? 0xffffffff : value];
  const locals: Buffer[] = [];
  const centrals: Buffer[] = [];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(data);
    const wide = littleEndian([2, 1], [2, 24], [8, data.length], [8, packed.length], [8, offset]);
    const extra = zip64 ? wide : Buffer.alloc(0);
    const method = littleEndian([2, 45], [2, 0x800], [2, 8], [4, 0], [4, crc32(data)]);
    const sizes = littleEndian(small(packed.length), small(data.length));
    const common = littleEndian(method, sizes, [2, name.length], [2, extra.length]);
    const place = littleEndian(Buffer.alloc(10), small(offset));
    locals.push(littleEndian([4, 0x04034b50], common, name, extra, packed));
    centrals.push(littleEndian([4, 0x02014b50], [2, 45], common, place, name, extra));
    offset += locals.at(-1)!.length;
  }
  const directory = Buffer.concat(centrals);
  const count = centrals.length;
  const totals = littleEndian([8, count], [8, count], [8, directory.length], [8, offset]);
  const end64 = littleEndian([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0], totals);
  const locator = littleEndian([4, 0x07064b50], [4, 0], [8, offset + directory.length], [4, 1]);
  const counts = littleEndian([4, 0], [2, count], [2, count]);
  const end = littleEndian([4, 0x06054b50], counts, small(directory.length), small(offset), [2, 0]);
  return Buffer.concat([...locals, directory, ...(zip64 ? [end64, locator] : []), end]);
}

/** One of the files that `files/make.py` wrote. */
export function madeFile(name: string): Buffer {
  return readFileSync(new URL(`files/${name}`, import.meta.url));
}

/** A workbook of one sheet, from the XML of its rows and of its shared strings. */
export function workbookOf(rows: string, strings = "", styles = ""): Buffer {
  const links = (...pairs: string[][]) =>
    `<Relationships>${pairs.map(([type, target]) => `<Relationship Id="${type}" Type="a/${type}" Target="${target}"/>`).join("")}</Relationships>`;
  return zipOf({
    "[Content_Types].xml": "<Types/>",
    "_rels/.rels": links(["officeDocument", "xl/workbook.xml"]),
    "xl/_rels/workbook.xml.rels": links(
      ["worksheet", "/xl/one.xml"],
      ["sharedStrings", "strings.xml"],
      ["styles", "styles.xml"],
    ),
    "xl/workbook.xml": '<workbook><sheets><sheet name="One" r:id="worksheet"/></sheets></workbook>',
    "xl/one.xml": `<x:worksheet><x:sheetData>${rows}</x:sheetData></x:worksheet>`,
    "xl/strings.xml": `<sst>${strings}</sst>`,
    "xl/styles.xml": `<styleSheet>${styles}</styleSheet>`,
  });
}
