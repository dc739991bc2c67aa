import { type Example, ledgerKey } from "../../../shared/features.js";
import { MAX_SAMPLE } from "../fit/fit-blend.js";
import type { Trainer } from "../trainer.js";
import type { SampleChanges } from "./sample-changes.js";

/**
 * The sample is the first papers of all ledgers together, and ids fall on partitions by another
 * hash. So an even share and ten standard deviations more holds a partition's part of it.
 */
export function shareSize(partitions: number): number {
  const even = MAX_SAMPLE / partitions;
  return Math.min(MAX_SAMPLE, Math.ceil(even + 10 * Math.sqrt(even)));
}

/** Tracks which of a partition's first papers have been published. */
export class SampleShare {
  readonly #trainer: Trainer;
  readonly #size: number;
  readonly #touched = new Set<string>();
  #published = new Set<string>();
  /** The last key of a full share. Papers after it change nothing. */
  #lastKey: string | undefined;

  constructor(trainer: Trainer, partitions: number) {
    this.#trainer = trainer;
    this.#size = shareSize(partitions);
  }

  /** Notes that a paper's ledger entry has changed. */
  touch(id: string): void {
    const key = ledgerKey(id).toString("hex");
    if (this.#lastKey === undefined || key <= this.#lastKey) this.#touched.add(key);
  }

  /** The whole share, which then counts as published. */
  async takeAll(): Promise<Example[]> {
    const share = await this.#trainer.sample(this.#size);
    this.#published = new Set(share.map(({ key }) => key));
    this.#lastKey = share[this.#size - 1]?.key;
    this.#touched.clear();
    return share;
  }

  /** What has changed since the last take. */
  async takeChanges(): Promise<SampleChanges | undefined> {
    if (this.#touched.size === 0) return undefined;
    const before = this.#published;
    const touched = new Set(this.#touched);
    const share = await this.takeAll();
    return {
      removed: [...before].filter((key) => !this.#published.has(key)),
      added: share.filter(({ key }) => touched.has(key) || !before.has(key)),
    };
  }
}
