import type { Chunk } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { parseChunk } from "../../services/ingest/input/parse-chunk.js";
import type { Outcome, Reject } from "../../services/ingest/outcome.js";

/** What became of one chunk of input, apart from its accepted records. */
export interface BatchReport {
  source: string;
  /** Records, whatever became of them. */
  read: number;
  rejects: Reject[];
  /** By reason. */
  skipped: Record<string, number>;
  /** Records that were papers, and by flag those without the field that it names. */
  papers?: number;
  lacking?: Record<string, number>;
  /** Bytes of the file on disk that the chunk took up. */
  inputBytes: number;
  endsSource: boolean;
}

export interface Batch<Item> extends BatchReport {
  items: Item[];
}

/** A batch on its way between threads. */
export interface PackedBatch<Items> extends BatchReport {
  items: Items;
}

export type Accepted = Extract<Outcome, { type: "paper" | "retraction" }>;

/** Parses a chunk, and makes an item of each paper and retraction. */
export function toBatch<Item>(
  chunk: Chunk,
  options: ReadOptions,
  toItem: (record: Accepted, line: number) => Item,
): Batch<Item> {
  const { source, inputBytes, endsSource } = chunk;
  const items: Item[] = [];
  const rejects: Reject[] = [];
  const skipped: Record<string, number> = {};
  const lacking: Record<string, number> = {};
  let read = 0;
  let papers = 0;
  parseChunk(chunk, options, (outcome, line, rawText) => {
    read++;
    if (outcome.type === "reject") {
      rejects.push({ source, line, reason: outcome.reason, record: rawText() });
    } else if (outcome.type === "skip") {
      skipped[outcome.reason] = (skipped[outcome.reason] ?? 0) + 1;
    } else {
      items.push(toItem(outcome, line));
      if (outcome.type !== "paper") return;
      papers++;
      for (const flag of outcome.lacks ?? []) lacking[flag] = (lacking[flag] ?? 0) + 1;
    }
  });
  return { source, read, items, rejects, skipped, papers, lacking, inputBytes, endsSource };
}
