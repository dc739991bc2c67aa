import { Summary } from "../engine/summary.js";
import type { BatchReport } from "../reading/batch.js";

const MOST_REJECTS_LISTED = 1000;

export interface ReadResult {
  read: number;
  /** By reason. */
  skipped: Record<string, number>;
  rejected: number;
  /** The first thousand records that could not be read, by their place in the input, from 0. */
  rejects: { index: number; reason: string }[];
}

/** The summary of a call that was given papers, which also keeps the places of the bad ones. */
export class Tally extends Summary {
  readonly #rejects: ReadResult["rejects"] = [];

  override addBatch(batch: BatchReport): void {
    super.addBatch(batch);
    const listed = batch.rejects
      .toSorted((a, b) => a.line - b.line)
      .slice(0, MOST_REJECTS_LISTED - this.#rejects.length);
    this.#rejects.push(...listed.map(({ line, reason }) => ({ index: line - 1, reason })));
  }

  get result(): ReadResult {
    const { read, skipped, rejected } = this;
    return { read, skipped, rejected, rejects: this.#rejects };
  }
}
