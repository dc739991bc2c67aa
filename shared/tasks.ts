import { setMaxListeners } from "node:events";

/** A controller that also aborts with `parent`. Aborting it frees its listener there. */
export function childController(parent?: AbortSignal): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  if (parent?.aborted) controller.abort();
  else parent?.addEventListener("abort", () => controller.abort(), { signal: controller.signal });
  return controller;
}

export function isAbort(error: unknown): boolean {
  return error instanceof Error && error.name === "AbortError";
}

export type Task = (signal: AbortSignal) => Promise<void>;

/** Runs tasks side by side until all have ended. The first failure stops the others and is thrown. */
export async function together(signal: AbortSignal | undefined, tasks: Task[]): Promise<void> {
  const scope = childController(signal);
  const failures: unknown[] = [];
  const run = async (task: Task) => {
    try {
      await task(scope.signal);
    } catch (error) {
      if (!(scope.signal.aborted && isAbort(error))) failures.push(error);
      scope.abort();
    }
  };
  await Promise.all(tasks.map(run));
  scope.abort();
  if (failures.length > 0) throw failures[0];
}

/** A condition variable: lets tasks sleep until something has changed. */
export class Condition {
  readonly #waiting = new Set<() => void>();

  notifyAll(): void {
    for (const wake of this.#waiting) wake();
  }

  /** Resolves once `condition` holds, looking again at each notice. Rejects when `signal` aborts. */
  async until(condition: () => boolean, signal?: AbortSignal): Promise<void> {
    while (!condition()) {
      signal?.throwIfAborted();
      await new Promise<void>((resolve) => {
        const wake = () => {
          this.#waiting.delete(wake);
          signal?.removeEventListener("abort", wake);
          resolve();
        };
        this.#waiting.add(wake);
        signal?.addEventListener("abort", wake);
      });
    }
  }
}
