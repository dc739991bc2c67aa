import { stat } from "node:fs/promises";
import type { Layout } from "../../services/ingest/input/layout.js";
import { PapersortError } from "../../shared/errors.js";
import { fileError, readStart } from "../../shared/files.js";
import { bibtexEditor } from "./formats/bibtex.js";
import { jsonEditor } from "./formats/json.js";
import { risEditor } from "./formats/ris.js";
import { tableEditor } from "./formats/table.js";
import { type AnnotateJob, type JudgedChunk, judgeFile } from "./judged.js";
import { type MakeEditor, spliceText } from "./splice.js";

export type { AnnotateJob } from "./judged.js";

const PACKED = [
  ["\x1f\x8b", "compressed with gzip"],
  ["\x28\xb5\x2f\xfd", "compressed with Zstandard"],
  ["\x50\x2a\x4d\x18", "compressed with Zstandard"],
  ["PAR1\x15", "a Parquet file"],
] as const;

/** The file's own bytes, with each record's verdict spliced in. It may fail midway. */
export async function* annotateFile(path: string, job: AnnotateJob): AsyncGenerator<Buffer> {
  await checkAnnotatable(path);
  const rest = judgeFile(path, job);
  try {
    const first = await rest.next();
    if (first.done) return;
    const { source, layout } = first.value.chunk;
    if (source !== path) throw unsupported(path, "a zip archive");
    const chunks = startingWith(first.value, rest);
    if (layout.format === "table" && layout.headerLine === undefined) {
      throw unsupported(path, "a sheet without a header");
    }
    if (layout.format === "table" && layout.sheet) {
      const { annotateWorkbook } = await import("./formats/workbook.js");
      yield* annotateWorkbook(path, layout, chunks, job);
    } else {
      yield* spliceText(path, chunks, editorFor(path, layout, job), job.read.encoding);
    }
  } finally {
    await rest.return(undefined);
  }
}

/** The file is read more than once, and must come back as it is stored. */
export async function checkAnnotatable(path: string): Promise<void> {
  if (path === "-") throw unsupported("Standard input", "a pipe");
  const stats = await stat(path).catch((error) => Promise.reject(fileError("read", path, error)));
  if (!stats.isFile()) throw unsupported(path, stats.isDirectory() ? "a folder" : "a pipe");
  if (stats.size === 0) throw unsupported(path, "empty");
  const start = (await readStart(path)).toString("latin1");
  const packed = PACKED.find(([magic]) => start.startsWith(magic));
  if (packed) throw unsupported(path, packed[1]);
}

function editorFor(path: string, layout: Layout, job: AnnotateJob): MakeEditor {
  switch (layout.format) {
    case "table":
      return (encode) => tableEditor(path, layout, encode, job);
    case "jsonl":
    case "json":
      return (encode) => jsonEditor(encode, job);
    case "bibtex":
      return (encode) => bibtexEditor(encode, job);
    case "tagged":
      if (layout.dialect === "ris") return (encode) => risEditor(encode, job);
      throw unsupported(path, `tagged text other than RIS (${layout.dialect})`);
    case "xml":
      throw unsupported(path, `XML (${layout.vocabulary})`);
    case "titles":
      throw unsupported(path, 'a list of titles without a first line that says "title"');
    default:
      throw unsupported(path, "text without entries");
  }
}

function unsupported(path: string, what: string): PapersortError {
  return new PapersortError(
    "input",
    `${path} is ${what}, which annotate cannot give back; give it one file of CSV, TSV, xlsx, JSON Lines, BibTeX or RIS, or convert this with \`papersort read\`.`,
    { path },
  );
}

async function* startingWith(first: JudgedChunk, rest: AsyncIterable<JudgedChunk>) {
  yield first;
  yield* rest;
}
