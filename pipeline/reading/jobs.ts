import { availableParallelism } from "node:os";
import { startSpareThreads } from "../../shared/threads.js";

export const FEATURES_THREAD = "dist/pipeline/reading/features-thread.js";
export const ANSWERS_THREAD = "dist/pipeline/engine/answers-thread.js";

/** Threads take longer to start than input smaller than this takes to process. */
export const SMALL_INPUT_BYTES = 3 * 2 ** 20;
/** Beyond this, the thread that reads and commits is the limit. */
const MOST_DEFAULT_JOBS = 6;

export function defaultJobs(): number {
  return Math.min(availableParallelism(), MOST_DEFAULT_JOBS);
}

/** Starts the threads now if the files are large. Trouble with them is left for their reader to report. */
export async function prepareJobs(script: string, paths: string[], jobs = defaultJobs()) {
  const { inputSize } = await import("../../services/ingest/input/files.js");
  const bytes = await inputSize(paths).catch(() => undefined);
  if (bytes !== undefined && bytes > SMALL_INPUT_BYTES) startSpareThreads(script, jobs - 1);
}
