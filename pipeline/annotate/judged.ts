import { NOTE_BETWEEN_ROWS } from "../../services/ingest/formats/table.js";
import { type Chunk, readChunks } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { parseChunk } from "../../services/ingest/input/parse-chunk.js";
import type { Outcome } from "../../services/ingest/outcome.js";
import { addOutcome, type BatchReport, emptyBatch } from "../reading/batch.js";
import type { Judge, Verdict } from "./verdict.js";

export interface AnnotateJob {
  /** With `multiLabel`, JSON records get a list of labels. */
  read: ReadOptions;
  judge: Judge;
  withTopics?: boolean;
  /** Spells the options that a rejected record's reason names. */
  word?(reason: string): string;
  /** Hears what became of each chunk's records. */
  onBatch?(batch: BatchReport, verdicts: Verdict[]): void;
  /** Aborting throws its reason. */
  signal?: AbortSignal;
}

export interface JudgedRecord {
  /** Its line, or its row in a sheet. */
  line: number;
  /** Its place in the chunk's `spans`. Several JSON records may share one. */
  span: number;
  rawText(): string;
  verdict: Verdict;
}

export interface JudgedChunk {
  chunk: Chunk;
  records: JudgedRecord[];
}

/** The file's chunks, with a verdict for each record. There is at least one chunk. */
export async function* judgeFile(path: string, job: AnnotateJob): AsyncGenerator<JudgedChunk> {
  const { read, signal, word = (reason) => reason } = job;
  for await (const chunk of readChunks([path], read, signal)) {
    const batch = emptyBatch<unknown>(chunk);
    const found: (Omit<JudgedRecord, "verdict"> & { outcome: Outcome })[] = [];
    parseChunk(chunk, read, (outcome, line, rawText, span) => {
      addOutcome(batch, (record) => record, read, outcome, line, rawText);
      if (outcome !== NOTE_BETWEEN_ROWS) found.push({ outcome, line, rawText, span });
    });
    const papers = found.flatMap(({ outcome }) => (outcome.type === "paper" ? outcome.paper : []));
    const verdicts = await job.judge(papers);
    let next = 0;
    const records = found.map(({ outcome, ...place }) => ({
      ...place,
      verdict:
        outcome.type === "paper" ? verdicts[next++]! : { labels: [], source: word(why(outcome)) },
    }));
    yield { chunk, records };
    job.onBatch?.(batch, verdicts);
  }
  signal?.throwIfAborted();
}

function why(outcome: Exclude<Outcome, { type: "paper" }>): string {
  if (outcome.type === "retraction") return "retraction";
  return `${outcome.type === "skip" ? "skipped" : "rejected"}: ${outcome.reason}`;
}
