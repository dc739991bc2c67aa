import type { Chunk } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import type { Outcome, Reject } from "../../services/ingest/outcome.js";
import type { LabelEvent, RetractionEvent } from "../../shared/events.js";

/** What became of one chunk of input, apart from its accepted records. */
export interface BatchReport {
  source: string;
  /** Records, whatever became of them. */
  read: number;
  rejects: Reject[];
  /** By reason. */
  skipped: Record<string, number>;
  /** Records that were papers, and by option those without the field that it names. */
  papers?: number;
  lacking?: Record<string, number>;
  untitled?: number;
  /** The labels after each paper's first, unless they are read with `multiLabel`. */
  passedOver?: number;
  /** What the user should know about how the source was read. */
  notices?: string[];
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

/** An event of the label stream, with the title for people to know the paper by. */
export interface Answer {
  event: LabelEvent | RetractionEvent;
  title: string;
  /** Set if the model had learned this labelled paper, so that it says nothing of accuracy. */
  isLearned?: boolean;
}

/** Makes an item of a record, or gives the reason for skipping it. */
export type Convert<Item> = (record: Accepted, line: number) => Item | string;

export function emptyBatch<Item>({
  source,
  inputBytes,
  endsSource,
  notices = [],
}: Pick<Chunk, "source" | "inputBytes" | "endsSource" | "notices">) {
  const counts = { read: 0, papers: 0, untitled: 0, passedOver: 0 };
  const tally = { ...counts, rejects: [], skipped: {}, lacking: {}, notices };
  const batch: Required<Batch<Item>> = { source, inputBytes, endsSource, items: [], ...tally };
  return batch;
}

export function addOutcome<Item>(
  batch: Required<Batch<Item>>,
  convert: Convert<Item>,
  { multiLabel }: ReadOptions,
  outcome: Outcome,
  line: number,
  rawText: () => string,
): void {
  const { source, skipped, lacking } = batch;
  batch.read++;
  if (outcome.type === "reject") {
    batch.rejects.push({ source, line, reason: outcome.reason, record: rawText() });
    return;
  }
  const item = outcome.type === "skip" ? outcome.reason : convert(outcome, line);
  if (typeof item === "string") skipped[item] = (skipped[item] ?? 0) + 1;
  else batch.items.push(item);
  if (outcome.type !== "paper") return;
  batch.papers++;
  if (outcome.paper.title === undefined) batch.untitled++;
  const { labels } = outcome.paper;
  if (labels && !multiLabel) batch.passedOver += labels.length - 1 + (outcome.crossLists ?? 0);
  for (const name of outcome.lacks ?? []) lacking[name] = (lacking[name] ?? 0) + 1;
}
