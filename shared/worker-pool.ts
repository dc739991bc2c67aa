import { parentPort, type TransferListItem, type Worker } from "node:worker_threads";
import { type ErrorCode, type ErrorFields, PapersortError } from "./errors.js";
import { endThread, onDeath, takeThread } from "./threads.js";

type Reply<Result> = { result: Result } | { error: Error; code?: ErrorCode; fields?: ErrorFields };

interface Thread<Result> {
  worker: Worker;
  waiting: { resolve(result: Result): void; reject(error: unknown): void }[];
}

/** Threads that each run a script which calls `serveTasks`. Only busy ones keep the process alive. */
export class WorkerPool<Task, Result> {
  readonly #threads: Thread<Result>[];
  #failure: unknown;
  #isClosed = false;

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
    const result = new Promise<Result>((resolve, reject) => {
      idlest.worker.postMessage(task, transfer);
      if (idlest.waiting.push({ resolve, reject }) === 1) idlest.worker.ref();
    });
    // A death fails many tasks at once, and their caller may give up at the first.
    result.catch(() => undefined);
    return result;
  }

  /** Tasks that are still waiting fail. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#threads.map(({ worker }) => endThread(worker)));
  }

  #start(script: string, setup: unknown): Thread<Result> {
    const worker = takeThread(script);
    worker.postMessage(setup);
    const waiting: Thread<Result>["waiting"] = [];
    worker.on("message", (reply: Reply<Result>) => {
      const caller = waiting.shift()!;
      // A thread that is being ended must hold the process until it has.
      if (waiting.length === 0 && !this.#isClosed) worker.unref();
      if ("result" in reply) caller.resolve(reply.result);
      else if (reply.code)
        caller.reject(new PapersortError(reply.code, reply.error.message, reply.fields));
      else caller.reject(reply.error);
    });
    onDeath(worker, (error) => {
      this.#failure ??= error;
      for (const caller of waiting.splice(0)) caller.reject(error);
    });
    worker.unref();
    return { worker, waiting };
  }
}

/** The thread's side of a `WorkerPool`. `transferOf` lists buffers to hand over without a copy. */
export function serveTasks<Setup, Task, Result>(
  prepare: (setup: Setup) => (task: Task) => Result,
  transferOf: (result: Result) => TransferListItem[] = () => [],
): void {
  const port = parentPort!;
  let handle: ((task: Task) => Result) | undefined;
  port.on("message", (message: Setup | Task) => {
    if (!handle) {
      handle = prepare(message as Setup);
      return;
    }
    try {
      const result = handle(message as Task);
      port.postMessage({ result }, transferOf(result));
    } catch (error) {
      // An error crosses without its class and its own properties.
      const { code, path, line, id }: Partial<PapersortError> =
        error instanceof PapersortError ? error : {};
      port.postMessage({ error, code, fields: { path, line, id } });
    }
  });
}
