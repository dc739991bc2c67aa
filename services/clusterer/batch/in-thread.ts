import { Worker } from "node:worker_threads";
import { option, PapersortError } from "../../../shared/errors.js";
import { packageFile } from "../../../shared/package-file.js";
import { endThread, onDeath } from "../../../shared/threads.js";
import type { ClusterSettings } from "../settings.js";
import type { Clustering } from "./cluster-titles.js";

export interface Watch {
  /** Ends the work early, which then rejects with an AbortError. */
  signal?: AbortSignal;
  /** Called with the share of the work that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
  /** Lets other work go first when cores are short. */
  inBackground?: boolean;
}

/** `clusterTitles` in a thread of its own, so that this one stays free and can cancel it. */
export async function clusterInThread(
  titles: readonly string[],
  settings: ClusterSettings,
  { signal, onProgress, inBackground }: Watch = {},
): Promise<Clustering> {
  if (signal?.aborted) throw cancelled();
  const script = packageFile("dist/services/clusterer/batch/cluster-thread.js");
  const worker = new Worker(script, {
    workerData: { titles, settings, inBackground },
    execArgv: [],
  });
  const done = new AbortController();
  try {
    return await new Promise<Clustering>((resolve, reject) => {
      signal?.addEventListener("abort", () => reject(cancelled()), { signal: done.signal });
      worker.on(
        "message",
        (message: number | Clustering | Pick<PapersortError, "code" | "message">) => {
          if (typeof message === "number") onProgress?.(message);
          else if ("code" in message) reject(new PapersortError(message.code, message.message));
          else resolve(message);
        },
      );
      onDeath(worker, (error) => {
        const isFull = error instanceof PapersortError && error.code === "limit";
        reject(isFull ? outOfMemory(titles.length) : error);
      });
    });
  } finally {
    done.abort();
    await endThread(worker);
  }
}

export function cancelled(): Error {
  return new DOMException("Clustering was cancelled.", "AbortError");
}

function outOfMemory(titles: number): PapersortError {
  return new PapersortError(
    "limit",
    `Memory ran out while clustering ${titles} titles; lower ${option("clusterSample")}, or raise --max-old-space-size in NODE_OPTIONS.`,
  );
}
