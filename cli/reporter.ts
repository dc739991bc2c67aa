import { appendFileSync, statSync, writeFileSync } from "node:fs";
import { isatty } from "node:tty";
import { Summary } from "../pipeline/engine/summary.js";
import type { Answer, BatchReport } from "../pipeline/reading/batch.js";
import type { Input } from "../pipeline/reading/input.js";
import { RunningAccuracy } from "../services/classifier/running-accuracy.js";
import type { Watch } from "../services/clusterer/batch/in-thread.js";
import { inputSize, listFiles } from "../services/ingest/input/chunks.js";
import type { Reject } from "../services/ingest/outcome.js";
import { PapersortError } from "../shared/errors.js";
import { fileError } from "../shared/files.js";
import { foldLabel } from "../shared/paper.js";
import { type ReadingFlags, readOptions } from "./flags.js";
import { clearProgress, note, showProgress } from "./output/progress.js";
import { describeSummary } from "./output/summary.js";
import { counted, formatCount, formatDuration } from "./output/text.js";
import { withFlags } from "./output/wording.js";
import { interruptionCode, isPipeClosed, stopSignal } from "./stop.js";

const MOST_REJECTS_SHOWN = 100;

/**
 * Runs a command that reads files. It checks that they exist, shows progress and rejects, and ends
 * with the summary and the exit code, also when `work` fails midway.
 */
export async function withReporter(
  paths: string[],
  flags: ReadingFlags,
  work: (reporter: Reporter) => Promise<void>,
): Promise<void> {
  const files = await listFiles(paths);
  if (flags.rejects) startRejectsFile(flags.rejects, files);
  if (paths.length === 0 && isatty(0) && !flags.quiet) {
    note("Reading standard input; name a file, or end with Ctrl-D.");
  }
  const reporter = new Reporter(paths, flags, await inputSize(paths));
  try {
    await work(reporter);
  } catch (error) {
    clearProgress();
    if (reporter.summary.read > 0) reporter.printSummary();
    throw error;
  }
  reporter.finish();
}

export class Reporter {
  readonly summary = new Summary();
  readonly input: Input;
  /** Folded names. If set, the summary counts the papers whose own label is none of them. */
  modelLabels: ReadonlySet<string> | undefined;
  /** Whether the model cannot tell which papers it has learned. */
  mayCountLearned = false;
  #foreignLabels = 0;
  readonly #accuracy = new RunningAccuracy();
  readonly #flags: ReadingFlags;
  readonly #totalBytes: number | undefined;
  readonly #startedAt = performance.now();
  #bytes = 0;

  constructor(paths: string[], flags: ReadingFlags, totalBytes: number | undefined) {
    this.input = { paths, read: readOptions(flags), jobs: flags.jobs, signal: stopSignal() };
    this.#flags = flags;
    this.#totalBytes = totalBytes;
  }

  addBatch(batch: BatchReport): void {
    this.#reportRejects(batch.rejects);
    this.summary.addBatch(batch);
    this.#bytes += batch.inputBytes;
    const isTyped = this.#totalBytes === undefined && isatty(0);
    if (!this.#flags.quiet && !isTyped) showProgress(() => this.#describeProgress());
  }

  addAnswers(answers: readonly Answer[]): void {
    for (const { event, isLearned } of answers) {
      this.summary.addEvent(event);
      if (event.type !== "label") continue;
      this.#accuracy.add(event, isLearned);
      if (!event.given || isLearned || !this.modelLabels) continue;
      const given = event.givenLabels ?? [event.given];
      if (!given.some((label) => this.modelLabels?.has(foldLabel(label)))) this.#foreignLabels++;
    }
  }

  /** Shows what is going on in a step that reads nothing. */
  showStep(step: string): void {
    if (!this.#flags.quiet) showProgress(() => `${step}…`, true);
  }

  /** Runs a clustering that shows its progress. Gives undefined if the command was stopped. */
  async showClustering<Result>(
    work: (watch: Watch) => Promise<Result>,
  ): Promise<Result | undefined> {
    const signal = stopSignal();
    if (signal.aborted) return undefined;
    this.showStep("Clustering");
    const onProgress = (share: number) => this.showStep(`Clustering, ${Math.floor(share * 100)}%`);
    return work({ signal, onProgress }).catch((error) => {
      if (signal.aborted) return undefined;
      throw error;
    });
  }

  async refuseToOverwrite(output: string, flag: string): Promise<void> {
    refuseToOverwrite(output, await listFiles(this.input.paths), flag);
  }

  printSummary(): void {
    if (this.#flags.quiet || isPipeClosed()) return;
    const seconds = (performance.now() - this.#startedAt) / 1000;
    for (const line of describeSummary(this.summary, this.#accuracy, seconds)) note(line);
    if (this.mayCountLearned && this.#accuracy.judged > 0) {
      note(
        "This model does not list the papers that it has learned; any among these flatter the accuracy.",
      );
    }
    if (this.#foreignLabels === 0) return;
    const papers = counted(this.#foreignLabels, "paper");
    note(`The model lacks the label of ${papers}, and that counts as wrong.`);
  }

  finish(): void {
    clearProgress();
    this.printSummary();
    if (isPipeClosed()) return;
    const { read, rejected } = this.summary;
    // A pipe has no end to fall short of, so a signal is the usual way to leave it.
    if (interruptionCode() && this.#totalBytes !== undefined) {
      note("Stopped before the end of the input.");
      process.exitCode = interruptionCode();
    } else if (rejected > 0 && rejected === read) {
      throw new PapersortError("input", "Every record was rejected; see the reasons above.");
    } else if (rejected > 0 && this.#flags.strict) {
      throw new PapersortError(
        "input",
        `--strict allows no rejects, and there are ${formatCount(rejected)}; mend the records named above.`,
      );
    }
  }

  #reportRejects(rejects: Reject[]): void {
    const file = this.#flags.rejects;
    for (const [i, { source, line, reason }] of rejects.entries()) {
      const shown = this.summary.rejected + i;
      if (shown < MOST_REJECTS_SHOWN) note(`${source}:${line}: ${reason}`);
      if (shown !== MOST_REJECTS_SHOWN) continue;
      note(`More rejects follow; ${file ? `${file} has` : "--rejects FILE keeps"} them all.`);
    }
    if (!file || rejects.length === 0) return;
    try {
      const worded = rejects.map((reject) => ({ ...reject, reason: withFlags(reject.reason) }));
      appendFileSync(file, worded.map((reject) => `${JSON.stringify(reject)}\n`).join(""));
    } catch (error) {
      throw fileError("write", file, error);
    }
  }

  #describeProgress(): string {
    const seconds = (performance.now() - this.#startedAt) / 1000;
    const { read } = this.summary;
    const pace = `${counted(read, "record")}, ${formatCount(read / seconds)} a second`;
    if (!this.#totalBytes || this.#bytes === 0) return pace;
    const done = Math.min(1, this.#bytes / this.#totalBytes);
    const left = formatDuration((seconds * (1 - done)) / done);
    return `${Math.floor(done * 100)}%  ${pace}, ${left} left`;
  }
}

function startRejectsFile(file: string, inputs: string[]): void {
  refuseToOverwrite(file, inputs, "--rejects");
  try {
    writeFileSync(file, "");
  } catch (error) {
    throw fileError("write", file, error);
  }
}

/** Guards against naming an input file as the place to write. */
export function refuseToOverwrite(output: string, inputs: string[], flag: string): void {
  const target = identify(output);
  if (target && inputs.some((input) => identify(input) === target)) {
    throw new PapersortError("usage", `${output} is also an input; give ${flag} another file.`);
  }
}

function identify(path: string): string | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}
