import { z } from "zod";
import { PapersortError } from "../../shared/errors.js";
import { historyFiles } from "../backfill/files.js";
import type { History } from "../backfill/replay.js";
import { type BackfillWatcher, STEPS, type Step } from "../backfill/watcher.js";
import { Summary } from "../engine/summary.js";
import { rejectReporter, type SourceOptions, sourceOptionsSchema, toInput } from "./source.js";

/** The taxonomy is the state's or the deployment's. */
export interface ReplayOptions extends Omit<SourceOptions, "taxonomy"> {
  /** Only this step. */
  step?: Step;
  /** Records a second, at most. */
  rate?: number;
  /** Reads the files from their start, even if they were replayed before. */
  restart?: boolean;
  /** Stops early, and rejects. The same call goes on from there. */
  signal?: AbortSignal;
}

/** Of this call alone: what an earlier one has learned is not read again. */
export interface BackfillResult {
  /** By the first step that read anything, as are `skipped` and `rejected`. */
  read: number;
  skipped: Record<string, number>;
  rejected: number;
  learned: number;
  labelled: number;
  /** On Kafka, in place of `learned` and `labelled`, which are the services' work. */
  published: number;
}

export const replayOptionsSchema = sourceOptionsSchema.omit({ taxonomy: true }).extend({
  step: z.enum(STEPS).optional(),
  rate: z.int().min(1).optional(),
  restart: z.boolean().optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

/** Runs the `steps` of a backfill, and counts for them. */
export async function replayFiles(
  files: unknown,
  options: ReplayOptions,
  steps: (history: History, watcher: BackfillWatcher) => Promise<void>,
): Promise<BackfillResult> {
  const { paths, read } = toInput(files, options, "backfill");
  if (paths.length === 0) throw new PapersortError("usage", "backfill() takes the paths of files.");
  const { rate, restart, signal } = options;
  const history = { files: await historyFiles(paths, read), read, rate, restart, signal };
  const summaries: Summary[] = [];
  const first = () => summaries.find((summary) => summary.read > 0);
  const report = rejectReporter(options);

  await steps(history, {
    read(_name, work) {
      const summary = new Summary();
      summaries.push(summary);
      return work(
        {
          read(batch) {
            summary.addBatch(batch);
            // Later steps meet the same rejects again.
            if (first() === summary) report(batch);
          },
          progress: () => undefined,
        },
        summary,
      );
    },
    progress: () => ({ count: 0, update: () => undefined }),
    note: () => undefined,
  });
  signal?.throwIfAborted();

  const total = (key: "learned" | "labelled" | "published") =>
    summaries.reduce((sum, summary) => sum + summary[key], 0);
  const { read: records, skipped, rejected } = first() ?? new Summary();
  const done = { learned: total("learned"), labelled: total("labelled") };
  return { read: records, skipped, rejected, ...done, published: total("published") };
}
