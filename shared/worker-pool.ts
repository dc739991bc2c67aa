import { parentPort, type TransferListItem, Worker, workerData } from "node:worker_threads";
import { type ErrorCode, PapersortError } from "./errors.js";
import { packageFile } from "./package-file.js";

type Reply<Result> = { result: Result } | { error: Error; code?: ErrorCode };

interface Thread<Result> {
  worker: Worker;
  waiting: { resolve(result: Result): void; reject(error: unknown): void }[];
}

/** Threads that each run a script which calls `serveTasks`. */
export class WorkerPool<Task, Result> {
  readonly #threads: Thread<Result>[];
  #failure: unknown;

  /** `script` is a path in the package. Each thread gets a copy of `setup`. */
  constructor(script: string, size: number, setup: unknown) {
    this.#threads = Array.from({ length: size }, () => this.#start(script, setup));
  }

  /** The tasks that the least busy thread has yet to answer. */
  get shortestQueue(): number {
    return Math.min(...this.#threads.map(({ waiting }) => waiting.length));
  }

  run(task: Task, transfer: TransferListItem[] = []): Promise<Result> {
    if (this.#failure) return Promise.reject(this.#failure);
    const idlest = this.#threads.reduce((a, b) => (b.waiting.length < a.waiting.length ? b : a));
    return new Promise((resolve, reject) => {
      idlest.worker.postMessage(task, transfer);
      idlest.waiting.push({ resolve, reject });
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.#threads.map(({ worker }) => worker.terminate()));
  }

  #start(script: string, setup: unknown): Thread<Result> {
    // The parent's own flags, such as --input-type, may not suit a thread.
    const worker = new Worker(packageFile(script), { workerData: setup, execArgv: [] });
    const waiting: Thread<Result>["waiting"] = [];
    worker.on("message", (reply: Reply<Result>) => {
      const caller = waiting.shift()!;
      if ("result" in reply) caller.resolve(reply.result);
      else if (reply.code) caller.reject(new PapersortError(reply.code, reply.error.message));
      else caller.reject(reply.error);
    });
    worker.on("error", (error) => {
      this.#failure = error;
      for (const caller of waiting.splice(0)) caller.reject(error);
    });
    return { worker, waiting };
  }
}

/** The thread's side of a `WorkerPool`. `transferOf` lists buffers to hand over without a copy. */
export function serveTasks<Setup, Task, Result>(
  prepare: (setup: Setup) => (task: Task) => Result,
  transferOf: (result: Result) => TransferListItem[] = () => [],
): void {
  const port = parentPort!;
  const handle = prepare(workerData);
  port.on("message", (task: Task) => {
    try {
      const result = handle(task);
      port.postMessage({ result }, transferOf(result));
    } catch (error) {
      port.postMessage({ error, code: error instanceof PapersortError ? error.code : undefined });
    }
  });
}
