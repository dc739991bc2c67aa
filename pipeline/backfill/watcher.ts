import type { Summary } from "../engine/summary.js";
import type { StepWatcher } from "./replay.js";

export const STEPS = ["learn", "label"] as const;
export type Step = (typeof STEPS)[number];

export interface Progress {
  /** The units handled in this run. */
  count: number;
  update(done: number, total?: number): void;
}

/** How a surface follows a backfill. */
export interface BackfillWatcher {
  /** Runs a step that reads the files, and counts what became of their records. */
  read(
    name: "Learn" | "Label" | "Gather titles",
    work: (watcher: StepWatcher, summary: Summary) => Promise<void>,
  ): Promise<void>;
  /** For a step that reads none. */
  progress(name: string, unit?: string): Progress;
  note(line: string): void;
}

/** Whether a step is to be run, when `only` one or none is named. */
export function isWanted(step: Step, only: Step | undefined, signal?: AbortSignal): boolean {
  return !signal?.aborted && (only ?? step) === step;
}
