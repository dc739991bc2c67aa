import { note, showProgress } from "../output/progress.js";
import { counted, formatCount, formatDuration } from "../output/text.js";

/** Off a terminal, progress is a line in a log, at gaps that double up to the longest. */
const FIRST_GAP_MS = 1000;
const LONGEST_GAP_MS = 60_000;

/** Shows how far one step of a backfill is, and the time that it has left. */
export class StepProgress {
  /** The units handled in this run. */
  count = 0;
  readonly #name: string;
  readonly #unit: string;
  readonly #quiet: boolean;
  #first: { done: number; at: number } | undefined;
  #gapMs = FIRST_GAP_MS;
  #nextLineAt = performance.now() + FIRST_GAP_MS;

  constructor(name: string, unit: string, quiet = false) {
    this.#name = name;
    this.#unit = unit;
    this.#quiet = quiet;
  }

  /** The first call tells what earlier runs have done, which must not count towards the pace. */
  update(done: number, total?: number): void {
    if (this.#quiet) return;
    const now = performance.now();
    if (!this.#first && total && done > 0 && done < total) {
      note(`${this.#name}: resuming at ${percent(done / total)}.`);
    }
    this.#first ??= { done, at: now };
    const pace = { gained: done - this.#first.done, seconds: (now - this.#first.at) / 1000 };
    const describe = () => `${this.#name}: ${this.#describe(done, total, pace)}`;
    if (process.stderr.isTTY) {
      showProgress(describe);
    } else if (now >= this.#nextLineAt) {
      note(describe());
      this.#gapMs = Math.min(2 * this.#gapMs, LONGEST_GAP_MS);
      this.#nextLineAt = now + this.#gapMs;
    }
  }

  #describe(done: number, total: number | undefined, pace: { gained: number; seconds: number }) {
    const { gained, seconds } = pace;
    const parts = total ? [percent(done / total)] : [];
    if (this.count > 0) {
      parts.push(counted(this.count, this.#unit), `${formatCount(this.count / seconds)} a second`);
    }
    if (total && gained > 0 && done < total) {
      parts.push(`${formatDuration((seconds * (total - done)) / gained)} left`);
    }
    return parts.join(", ") || "waiting";
  }
}

function percent(share: number): string {
  return `${Math.floor(100 * Math.min(1, share))}%`;
}
