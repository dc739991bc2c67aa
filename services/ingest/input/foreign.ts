import { PapersortError } from "../../../shared/errors.js";

const SAVE_AS_CSV = "save it as CSV or xlsx first";
const EXPORT = "give papers as JSON, CSV, BibTeX, RIS or a list of titles";
const pipeFrom = (command: string) => `pipe it in through \`${command}\``;

/** Files that people give by mistake: first bytes in Latin-1, what the file is, the remedy. */
const SIGNATURES: [start: string, what: string, remedy: string][] = [
  ["%PDF-", "a PDF", EXPORT],
  ["\xfd7zXZ", "compressed with xz", pipeFrom("xz -dc")],
  ["\x04\x22\x4d\x18", "compressed with LZ4", pipeFrom("lz4 -dc")],
  ["7z\xbc\xaf", "a 7-Zip archive", "unpack it first"],
  ["Rar!\x1a", "a RAR archive", "unpack it first"],
  ["\xd0\xcf\x11\xe0", "an Excel 97, password-protected or Word file", SAVE_AS_CSV],
  ["{\\rtf", "a rich text document", "save it as plain text first"],
  ["ARROW1", "an Arrow file", "convert it to Parquet first"],
  ["SQLite format 3", "an SQLite database", "export the table as CSV first"],
  ["version https://git-lfs", "a Git LFS pointer", "fetch the real file with `git lfs pull`"],
];

export function foreignFile(name: string, what: string, remedy = EXPORT): PapersortError {
  return new PapersortError(
    "input",
    `${name} is ${what}, which papersort does not read; ${remedy}.`,
  );
}

export function officeFile(name: string): PapersortError {
  return foreignFile(name, "an office document other than an xlsx workbook", SAVE_AS_CSV);
}

/** Refuses, by name, a kind of file that is known and is not read. */
export function refuseForeign(head: Buffer, name: string): void {
  const start = head.toString("latin1", 0, 512);
  for (const [signature, what, remedy] of SIGNATURES) {
    if (start.startsWith(signature)) throw foreignFile(name, what, remedy);
  }
  if (/^BZh\d1AY/.test(start))
    throw foreignFile(name, "compressed with bzip2", pipeFrom("bzip2 -dc"));
  if (start.startsWith("ustar", 257) && start.includes("\0")) {
    throw foreignFile(name, "a tar archive", "unpack it and give the folder");
  }
}
