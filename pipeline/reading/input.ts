import { type Chunk, readChunks } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { orderedMap } from "../../shared/ordered-map.js";
import { hasSpareThreads } from "../../shared/threads.js";
import { WorkerPool } from "../../shared/worker-pool.js";
import { defaultJobs, SMALL_INPUT_BYTES } from "./jobs.js";

/** Papers and retractions, yet to be checked. */
export type Records = Iterable<unknown> | AsyncIterable<unknown>;

/** Files to read, and how. */
export interface Input {
  /** None, or `-`, is standard input. */
  paths: string[];
  /** A program's own records, in place of `paths`. */
  records?: Records;
  read: ReadOptions;
  /** Threads that parse and score, this one included. By default, as many as pay. */
  jobs?: number;
  /** Ends the input early. What was read by then is still handed over. */
  signal?: AbortSignal;
  /** Takes the place of reading `paths`. Each chunk gives exactly one result. */
  chunks?(read: ReadOptions, signal: AbortSignal): AsyncIterable<Chunk>;
}

/** The same work on a chunk in two forms: for this thread, and for worker threads. */
export interface ChunkWork<Result, Sent = Result> {
  here: (chunk: Chunk) => Result;
  script?: string;
  setup: () => unknown;
  /** This thread leaves all chunks to the workers for so long. */
  helpsAfterMs?: number;
  /** For a script that sends its results in another form. */
  unpack?: (sent: Sent) => Result;
}

/** Enough to keep a worker busy while this thread commits. Past it, this thread takes a chunk itself. */
const LONGEST_QUEUE = 6;
const CHUNKS_AHEAD_PER_WORKER = 12;

/** Works through the input's chunks. The results and their order do not depend on `jobs`. */
export async function* mapChunks<Result, Sent = Result>(
  input: Input,
  work: ChunkWork<Result, Sent>,
): AsyncGenerator<Result> {
  const { script } = work;
  const jobs = input.jobs ?? defaultJobs();
  const wantsThreadsAtOnce = input.jobs !== undefined || (script && hasSpareThreads(script));
  let bytesBeforeThreads = wantsThreadsAtOnce ? 0 : SMALL_INPUT_BYTES;
  const helpsFrom = performance.now() + (work.helpsAfterMs ?? 0);
  let pool: WorkerPool<Chunk, Sent | Result> | undefined;

  function process(chunk: Chunk): Result | Promise<Result> {
    bytesBeforeThreads -= chunk.bytes.length;
    if (!script || jobs === 1 || bytesBeforeThreads >= 0) return work.here(chunk);
    pool ??= new WorkerPool(script, jobs - 1, work.setup());
    const isBehind = pool.shortestQueue >= LONGEST_QUEUE;
    if (isBehind && performance.now() >= helpsFrom) return work.here(chunk);
    const sent = pool.run(chunk, [chunk.bytes.buffer as ArrayBuffer]);
    return sent.then((result) => (work.unpack ? work.unpack(result as Sent) : (result as Result)));
  }

  const finished = new AbortController();
  const signal = AbortSignal.any([finished.signal, ...(input.signal ? [input.signal] : [])]);
  try {
    const chunks =
      input.chunks?.(input.read, signal) ?? readChunks(input.paths, input.read, signal);
    yield* orderedMap(chunks, 4 + (jobs - 1) * CHUNKS_AHEAD_PER_WORKER, process);
  } finally {
    finished.abort();
    await pool?.close();
  }
}
