import { isObject } from "../../services/ingest/formats/draft.js";
import { parseJson } from "../../services/ingest/formats/json-text.js";
import { NAMED_FIELDS, NAMINGS, type Named } from "../../services/ingest/formats/named.js";
import type { Chunk } from "../../services/ingest/input/chunks.js";
import { PapersortError } from "../../shared/errors.js";
import { foldLabel, type IdentifiedPaper } from "../../shared/paper.js";
import {
  COLLECTION_LIMITS,
  type FileContent,
  type HeldFile,
  papersOf,
  readFileContent,
} from "./file-content.js";

/** The names that a file's records use, and which of them are read as what. */
interface Columns {
  columns: string[];
  understood: Named<string>;
}

/** How a file would be read. */
export interface Preview extends Columns, Omit<FileContent, "records"> {
  /** Why it cannot be read so. A column's name may be the remedy. */
  fault?: string;
  papers: number;
  labelled: number;
  /** Papers with more than one label. */
  withSeveral: number;
  /** Papers whose id a later one of another title has too, and which it would replace. */
  displaced: number;
  labelCount: number;
  rejected: number;
  sample: IdentifiedPaper[];
}

const SHOWN = 5;
const MOST_COLUMNS = 500;
const NOTHING: FileContent = { records: [], skipped: {}, rejects: [], notices: [] };

export async function previewFile(file: HeldFile): Promise<Preview> {
  let columns: Columns | undefined;
  try {
    const content = await readFileContent(file, COLLECTION_LIMITS, (chunk) => {
      columns ??= columnsOf(chunk);
    });
    return describe(content, columns ?? { columns: [], understood: {} });
  } catch (error) {
    if (!(error instanceof PapersortError && error.columns)) throw error;
    const offered = { columns: offerable(error.columns), understood: {} };
    return { ...describe(NOTHING, offered), fault: error.message };
  }
}

function describe(content: FileContent, columns: Columns): Preview {
  const papers = papersOf(content);
  const titles = new Map(papers.map(({ id, title }) => [id, title]));
  return {
    ...columns,
    papers: papers.length,
    labelled: papers.filter(({ labels }) => labels).length,
    withSeveral: papers.filter(({ labels = [] }) => labels.length > 1).length,
    displaced: papers.filter(({ id, title }) => titles.get(id) !== title).length,
    labelCount: new Set(papers.flatMap(({ labels = [] }) => labels.map(foldLabel))).size,
    sample: papers.slice(0, SHOWN),
    rejected: content.rejects.length,
    rejects: content.rejects.slice(0, SHOWN),
    skipped: content.skipped,
    notices: content.notices,
  };
}

function columnsOf({ layout, bytes, spans }: Chunk): Columns {
  if (layout.format !== "table") {
    const isJson = layout.format === "jsonl" || layout.format === "json";
    const text = new TextDecoder().decode(bytes.subarray(spans[0] ?? 0, spans[1] ?? 0));
    const first = isJson ? parseJson(text) : undefined;
    return { columns: offerable(isObject(first) ? Object.keys(first) : []), understood: {} };
  }
  const understood: Named<string> = {};
  for (const naming of NAMINGS) {
    const field = NAMED_FIELDS[naming];
    understood[naming] = layout.header[layout.columns[field] ?? layout.mended?.[field]?.[0] ?? -1];
  }
  return { columns: offerable(layout.header), understood };
}

function offerable(names: readonly string[]): string[] {
  return [...new Set(names)].filter((name) => name.trim() !== "").slice(0, MOST_COLUMNS);
}
