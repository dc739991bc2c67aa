import { type Chunk, readChunks } from "../../services/ingest/input/chunks.js";
import { KeyRegister } from "../../services/ingest/input/key-register.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { Pacer } from "../../shared/pacer.js";
import type { Batch, BatchReport } from "../reading/batch.js";
import type { Input } from "../reading/input.js";
import type { HistoryFile } from "./files.js";
import { type Place, placeOr, START } from "./place.js";

/** Files to replay, and how. */
export interface History extends Pick<Input, "read" | "jobs" | "signal"> {
  files: HistoryFile[];
  /** Records a second, at most. */
  rate?: number;
  /** Passes over stored positions. */
  restart?: boolean;
}

/** Told how a step goes. */
export interface StepWatcher {
  /** Called before the batch is stored, so that a crash loses no reject. */
  read(batch: BatchReport, file: HistoryFile, place: Place): void;
  /** In any unit. The first call tells what earlier runs have done. A pipe has no total. */
  progress(done: number, total?: number): void;
}

export interface Replayed<Item> {
  batch: Batch<Item>;
  file: HistoryFile;
  /** The file's place after the batch. Store the two together. */
  place: Place;
}

export interface ReplayOptions<Item> {
  watcher: StepWatcher;
  /** Where an earlier run left the file. */
  stored(file: HistoryFile): Place | undefined | Promise<Place | undefined>;
  /** Called as an unfinished file's turn comes, and has the last word on its place. */
  claim?(file: HistoryFile): Promise<Place | undefined>;
  /** Gives one batch for each chunk of the input. */
  parse(input: Input): AsyncIterable<Batch<Item>>;
}

/** Reads each file from its stored place on. What lies before that is cut up but not parsed. */
export async function* replay<Item>(
  history: History,
  { watcher, stored, claim, parse }: ReplayOptions<Item>,
): AsyncGenerator<Replayed<Item>> {
  const { files, restart } = history;
  const startAt = (place: Place | undefined) => (restart ? START : placeOr(place));
  const starts: Place[] = [];
  for (const file of files) starts.push(file.key ? startAt(await stored(file)) : START);

  const pending: Omit<Replayed<Item>, "batch">[] = [];
  async function* chunks(read: ReadOptions, signal: AbortSignal): AsyncGenerator<Chunk> {
    const reading = { read, signal, pacer: new Pacer(history.rate), keys: new KeyRegister(read) };
    for (const [i, file] of files.entries()) {
      if (starts[i]!.done || signal.aborted) continue;
      const start = claim ? startAt(await claim(file)) : starts[i]!;
      if (start.done) continue;
      for await (const { chunk, place } of chunksFrom(file, start, reading)) {
        pending.push({ file, place });
        yield chunk;
      }
    }
  }

  const total = files.every((file) => file.key) ? sum(files, (file) => file.size!) : undefined;
  const passed = new Map(files.map((file, i) => [file, starts[i]!.bytes]));
  let done = sum(starts, (start) => start.bytes);
  watcher.progress(done, total);

  const { read, jobs, signal } = history;
  const paths = files.map((file) => file.path);
  for await (const batch of parse({ paths, read, jobs, signal, chunks })) {
    const { file, place } = pending.shift()!;
    watcher.read(batch, file, place);
    yield { batch, file, place };
    done += place.bytes - passed.get(file)!;
    passed.set(file, place.bytes);
    watcher.progress(done, total);
  }
}

/** What the files of one replay share. */
interface Reading {
  read: ReadOptions;
  signal: AbortSignal;
  pacer: Pacer;
  keys: KeyRegister;
}

/** A file's chunks from `start` on, at the pacer's pace, and last an empty one that marks it done. */
async function* chunksFrom(
  file: HistoryFile,
  start: Place,
  { read, pacer, signal, keys }: Reading,
): AsyncGenerator<{ chunk: Chunk; place: Place }> {
  let records = 0;
  let bytes = 0;
  for await (const whole of readChunks([file.path], read, signal, keys)) {
    if (file.name) whole.source = file.name + whole.source.slice(file.path.length);
    const count = whole.spans.length / 3;
    for (let from = Math.max(0, start.records - records); from < count; from += pacer.slice) {
      const to = Math.min(count, from + pacer.slice);
      await pacer.take(to - from, signal);
      // A file's records can wait for the next run. What was taken from a pipe cannot.
      if (signal.aborted && file.key) return;
      const reached = bytes + Math.round((whole.inputBytes * to) / count);
      const place = { ...START, records: records + to, bytes: reached };
      yield { chunk: to - from === count ? whole : sliceChunk(whole, from, to), place };
    }
    records += count;
    bytes += whole.inputBytes;
  }
  if (signal.aborted) return;
  const place = { ...START, records, bytes: file.size ?? bytes, done: true };
  yield { chunk: emptyChunk(file), place };
}

/** It copies, because a chunk's bytes may be handed over to a thread. */
function sliceChunk(chunk: Chunk, from: number, to: number): Chunk {
  const spans = chunk.spans.subarray(3 * from, 3 * to);
  const start = spans[0]!;
  return {
    ...chunk,
    endsSource: chunk.endsSource && 3 * to === chunk.spans.length,
    bytes: Uint8Array.from(chunk.bytes.subarray(start, spans.at(-2))),
    spans: spans.map((value, i) => (i % 3 === 2 ? value : value - start)),
  };
}

function emptyChunk({ path }: HistoryFile): Chunk {
  const records = { bytes: new Uint8Array(0), spans: new Float64Array(0) };
  return { ...records, layout: { format: "jsonl" }, source: path, endsSource: true, inputBytes: 0 };
}

function sum<Item>(items: Item[], value: (item: Item) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}
