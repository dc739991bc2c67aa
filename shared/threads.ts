import { Worker } from "node:worker_threads";
import { PapersortError, systemCodeOf } from "./errors.js";
import { packageFile } from "./package-file.js";

/** Threads that were started ahead of need, by script. They never keep the process alive. */
const spares = new Map<string, Set<Worker>>();

/** `script` is a path in the package. */
export function takeThread(script: string): Worker {
  const [spare] = spares.get(script) ?? [];
  if (!spare) return startThread(script);
  spares.get(script)!.delete(spare);
  spare.ref();
  return spare;
}

/** A thread takes a fifth of a second to load its code, which can pass while the caller loads its own. */
export function startSpareThreads(script: string, count: number): void {
  const threads = new Set(Array.from({ length: count }, () => startThread(script)));
  for (const thread of threads) {
    // The thread that is started in its place will report the failure.
    onDeath(thread, () => threads.delete(thread));
    thread.unref();
  }
  spares.set(script, threads);
}

export function hasSpareThreads(script: string): boolean {
  return Boolean(spares.get(script)?.size);
}

/** A thread can end with no error at all, and whoever waits for it must hear of that too. */
export function onDeath(thread: Worker, listener: (error: unknown) => void): void {
  let failure: unknown;
  thread.on("error", (error) => {
    const isFull = systemCodeOf(error) === "ERR_WORKER_OUT_OF_MEMORY";
    const message = "A thread ran out of memory; raise --max-old-space-size in NODE_OPTIONS.";
    failure ??= isFull ? new PapersortError("limit", message, { cause: error }) : error;
  });
  thread.on("messageerror", (error) => {
    failure ??= error;
    void endThread(thread);
  });
  thread.once("exit", (code) => {
    const message = `A thread ended before its work was done (exit code ${code}); try again.`;
    listener(failure ?? new PapersortError("unavailable", message));
  });
}

let ending = 0;

/**
 * Node 20 aborts the process if a thread's background compiler asks for a garbage collection task
 * while the thread ends. V8 can do without such tasks, so they are off for that moment. They do not
 * stay off, as a changed flag makes every new thread compile Node's own code afresh.
 */
export async function endThread(thread: Worker): Promise<void> {
  const v8 = process.versions.node.startsWith("20.") && process.getBuiltinModule("node:v8");
  if (v8 && ending++ === 0) v8.setFlagsFromString("--no-incremental-marking-task");
  await thread.terminate();
  if (v8 && --ending === 0) v8.setFlagsFromString("--incremental-marking-task");
}

function startThread(script: string): Worker {
  // The parent's own flags, such as --input-type, may not suit a thread.
  return new Worker(packageFile(script), { execArgv: [] });
}
