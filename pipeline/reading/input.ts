import { availableParallelism } from "node:os";
import { type Chunk, readChunks } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { orderedMap } from "../../shared/ordered-map.js";
import { WorkerPool } from "../../shared/worker-pool.js";

/** Files to read, and how. */
export interface Input {
  /** None, or `-`, is standard input. */
  paths: string[];
  read: ReadOptions;
  /** Threads that parse and score, this one included. By default, as many as pay. */
  jobs?: number;
  /** Ends the input early. What was read by then is still handed over. */
  signal?: AbortSignal;
  /** Takes the place of reading `paths`. Each chunk gives exactly one result. */
  chunks?(read: ReadOptions, signal: AbortSignal): AsyncIterable<Chunk>;
}

/** The same work on a chunk in two forms: for this thread, and for worker threads. */
export interface ChunkWork<Result> {
  here: (chunk: Chunk) => Result;
  script: string;
  setup: () => unknown;
}

/** Threads take longer to start than input smaller than this takes to process. */
const SMALL_INPUT_BYTES = 3 * 2 ** 20;
/** Beyond this, the thread that reads and commits is the limit. */
const MOST_DEFAULT_JOBS = 6;
/** Enough to keep a worker busy while this thread commits. Past it, this thread takes a chunk itself. */
const LONGEST_QUEUE = 6;
const CHUNKS_AHEAD_PER_WORKER = 12;

/** Works through the input's chunks. The results and their order do not depend on `jobs`. */
export async function* mapChunks<Result>(
  input: Input,
  work: ChunkWork<Result>,
): AsyncGenerator<Result> {
  const jobs = input.jobs ?? Math.min(availableParallelism(), MOST_DEFAULT_JOBS);
  let bytesBeforeThreads = input.jobs === undefined ? SMALL_INPUT_BYTES : 0;
  let pool: WorkerPool<Chunk, Result> | undefined;

  function process(chunk: Chunk): Result | Promise<Result> {
    bytesBeforeThreads -= chunk.bytes.length;
    if (jobs === 1 || bytesBeforeThreads >= 0) return work.here(chunk);
    pool ??= new WorkerPool(work.script, jobs - 1, work.setup());
    if (pool.shortestQueue >= LONGEST_QUEUE) return work.here(chunk);
    return pool.run(chunk, [chunk.bytes.buffer as ArrayBuffer]);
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
