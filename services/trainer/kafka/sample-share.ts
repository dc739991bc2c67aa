import { type Example, type FeatureRecord, ledgerKey } from "../../../shared/features.js";
import { learnedLabels } from "../../../shared/settings.js";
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
  /** In ledger order. */
  #published: string[] = [];
  /** Since the last take. Undefined stands for a retraction. */
  #changed = new Map<string, Example | undefined>();

  constructor(trainer: Trainer, size: number) {
    this.#trainer = trainer;
    this.#size = size;
  }

  /** Notes a record that has changed the ledger. */
  note(record: FeatureRecord): void {
    const key = ledgerKey(record.id).toString("hex");
    const lastOfFullShare = this.#published[this.#size - 1];
    if (lastOfFullShare !== undefined && key > lastOfFullShare) return;
    if (record.type === "retraction") {
      this.#changed.set(key, undefined);
      return;
    }
    const labels = learnedLabels(record.labels, this.#trainer.settings);
    this.#changed.set(key, { key, labels, features: record.features });
  }

  /** The whole share, which then counts as published. */
  async takeAll(): Promise<Example[]> {
    const share = await this.#trainer.sample(this.#size);
    this.#published = share.map(({ key }) => key);
    this.#changed = new Map();
    return share;
  }

  /** What has changed since the last take. */
  async takeChanges(): Promise<SampleChanges | undefined> {
    const changed = this.#changed;
    if (changed.size === 0) return undefined;
    const before = new Set(this.#published);
    const arrived = [...changed.values()].filter((example) => example !== undefined);

    let candidates = arrived;
    if (arrived.length < changed.size) {
      // Only the ledger knows which paper takes a retracted one's place.
      candidates = (await this.takeAll()).filter(({ key }) => changed.has(key) || !before.has(key));
    } else {
      const fresh = [...changed.keys()].filter((key) => !before.has(key));
      this.#published = this.#published.concat(fresh).sort().slice(0, this.#size);
      this.#changed = new Map();
    }
    const after = new Set(this.#published);
    return {
      removed: [...before].filter((key) => !after.has(key)),
      added: candidates.filter(({ key }) => after.has(key)),
    };
  }
}
