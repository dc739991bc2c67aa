import { Worker } from "node:worker_threads";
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
    thread.once("error", () => threads.delete(thread));
    thread.unref();
  }
  spares.set(script, threads);
}

export function hasSpareThreads(script: string): boolean {
  return Boolean(spares.get(script)?.size);
}

function startThread(script: string): Worker {
  // The parent's own flags, such as --input-type, may not suit a thread.
  return new Worker(packageFile(script), { execArgv: [] });
}
