import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { decodeRecord, toUtf8 } from "../services/ingest/input/encoding.js";
import { PapersortError } from "../shared/errors.js";
import { readWholeFile } from "../shared/files.js";
import { allWords } from "../shared/text/words.js";

const COMMENT = /#[^\r\n]*/g;

/** A small text file, in any Unicode encoding or Windows-1252. */
export async function readTextFile(path: string): Promise<string> {
  const bytes = await buffer(toUtf8(Readable.from([await readWholeFile(path)])));
  const text = decodeRecord(bytes);
  if (text === undefined || text.includes("\0")) {
    throw new PapersortError("input", `${path} does not read as plain text; save it as UTF-8.`);
  }
  return text;
}

/** The words of a file, folded as papers' words are. `#` starts a comment. */
export async function readStopWords(path: string): Promise<string[]> {
  const text = await readTextFile(path);
  return [...new Set(allWords(text.replace(COMMENT, "")))].sort();
}
