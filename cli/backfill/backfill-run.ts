import { appendFileSync } from "node:fs";
import { historyFiles } from "../../pipeline/backfill/files.js";
import type { History, StepWatcher } from "../../pipeline/backfill/replay.js";
import type { BackfillWatcher, Step } from "../../pipeline/backfill/watcher.js";
import type { Summary } from "../../pipeline/engine/summary.js";
import { RunningAccuracy } from "../../services/classifier/running-accuracy.js";
import { fileError } from "../../shared/files.js";
import { type ReadingFlags, readOptions } from "../flags.js";
import { clearProgress, note } from "../output/progress.js";
import { describeSummary } from "../output/summary.js";
import { Reporter, refuseToOverwrite } from "../reporter.js";
import { interruptionCode, isPipeClosed, stopSignal } from "../stop.js";
import { StepProgress } from "./step-progress.js";

export interface BackfillFlags extends ReadingFlags {
  step?: Step;
  rate?: number;
  restart?: boolean;
}

/** One run of the command: its input, and the progress, summaries and exit code of its steps. */
export class BackfillRun implements BackfillWatcher {
  readonly history: History;
  readonly signal = stopSignal();
  readonly #flags: BackfillFlags;
  /** Of the first step that read anything. Later steps meet the same rejects again. */
  #first: Reporter | undefined;

  /** Without paths the history is empty: standard input has to be named, as `-`. */
  static async open(paths: string[], flags: BackfillFlags): Promise<BackfillRun> {
    const { jobs, rate, restart, rejects } = flags;
    const read = readOptions(flags);
    const files = paths.length > 0 ? await historyFiles(paths, read) : [];
    const run = new BackfillRun({ files, read, jobs, rate, restart, signal: stopSignal() }, flags);
    if (rejects) {
      run.refuseToOverwrite(rejects, "--rejects");
      try {
        // Never emptied, since a resumed run does not meet the earlier run's rejects again.
        appendFileSync(rejects, "");
      } catch (error) {
        throw fileError("write", rejects, error);
      }
    }
    return run;
  }

  private constructor(history: History, flags: BackfillFlags) {
    this.history = history;
    this.#flags = flags;
  }

  refuseToOverwrite(output: string, flag: string): void {
    const inputs = this.history.files.map((file) => file.path);
    refuseToOverwrite(output, inputs, flag);
  }

  progress(name: string, unit = "record"): StepProgress {
    return new StepProgress(name, unit, this.#flags.quiet);
  }

  note(line: string): void {
    if (!this.#flags.quiet && !isPipeClosed()) note(line);
  }

  /** Runs a step that reads the files, and ends it with its summary, also when it fails midway. */
  async read(name: string, work: (watcher: StepWatcher, summary: Summary) => Promise<void>) {
    const reporter = new Reporter([], { ...this.#flags, quiet: true }, undefined);
    const { summary } = reporter;
    const progress = this.progress(name);
    const startedAt = performance.now();
    let wasDone: boolean | undefined;
    const watcher: StepWatcher = {
      read: (batch) => {
        if (batch.read > 0) this.#first ??= reporter;
        if (this.#first === reporter) reporter.addBatch(batch);
        else summary.addBatch(batch);
        progress.count = summary.read;
      },
      progress: (done, total) => {
        wasDone ??= done > 0 && done === total;
        progress.update(done, total);
      },
    };
    try {
      await work(watcher, summary);
      if (summary.read === 0 && !this.signal.aborted) {
        const why = wasDone ? "done in an earlier run; --restart does it again" : "no records";
        this.note(`${name}: ${why}.`);
      }
    } finally {
      clearProgress();
      const seconds = (performance.now() - startedAt) / 1000;
      const [first, ...rest] = describeSummary(summary, new RunningAccuracy(), seconds);
      const lines = summary.read > 0 ? [`${name}: ${first!.replace(/^R/, "r")}`, ...rest] : [];
      for (const line of lines) this.note(line);
    }
    if (summary.read > 0 && summary.rejected === summary.read) this.#first?.finish();
  }

  /** Sets the exit code. A stop is no failure, so the errors that it causes are passed over. */
  async complete(steps: () => Promise<void>): Promise<void> {
    try {
      await steps();
    } catch (error) {
      if (!this.signal.aborted || !wasAborted(error)) throw error;
    } finally {
      clearProgress();
    }
    if (!interruptionCode()) return this.#first?.finish();
    const canResume = this.history.files.every((file) => file.key);
    note(`Stopped before the end${canResume ? "; the same command goes on from here" : ""}.`);
    process.exitCode = interruptionCode();
  }
}

/** Node.js rejects with an AbortError, and `throwIfAborted` with the signal's own reason. */
function wasAborted(error: unknown): boolean {
  if (error === stopSignal().reason) return true;
  return error instanceof Error && (error.name === "AbortError" || wasAborted(error.cause));
}
