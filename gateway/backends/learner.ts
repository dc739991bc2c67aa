import { once } from "node:events";
import { fitBlend, sampleSize } from "../../services/trainer/fit/fit-blend.js";
import type { Effect } from "../../services/trainer/learning.js";
import { Trainer } from "../../services/trainer/trainer.js";
import type { Example, FeatureRecord } from "../../shared/features.js";
import { type BlendWeights, BUILT_IN_WEIGHTS } from "../../shared/model/blend/weights.js";
import type { SharedCounts } from "../../shared/model/counts/counts.js";
import { createModel, type Model } from "../../shared/model/model.js";
import type { RequestedSettings } from "../../shared/settings.js";
import { WorkerPool } from "../../shared/worker-pool.js";

const FIT_SCRIPT = "dist/gateway/backends/fit-thread.js";
/** A fit of this many papers times labels is over sooner than a thread starts. */
const SMALL_FIT_CELLS = 2000;

/**
 * A state folder whose model is read while it learns: `model` is replaced in the tick in which
 * its counts change, and the blend is fitted in a thread. One call at a time.
 */
export class Learner {
  readonly #trainer: Trainer;
  #model: Model | undefined;
  #weights = BUILT_IN_WEIGHTS;
  #changesSinceFit = 0;

  private constructor(trainer: Trainer) {
    this.#trainer = trainer;
  }

  static async open(folder: string, requested: RequestedSettings): Promise<Learner> {
    const trainer = await Trainer.open(folder, requested);
    const learner = new Learner(trainer);
    try {
      const stored = await trainer.storedWeights();
      if (stored?.digest === trainer.counts.digest) learner.#weights = stored.weights;
      else learner.#changesSinceFit = trainer.counts.papers;
      await learner.refit();
      return learner;
    } catch (error) {
      await trainer.close();
      throw error;
    }
  }

  get model(): Model {
    const { counts, settings } = this.#trainer;
    this.#model ??= createModel(counts, this.#weights, settings);
    return this.#model;
  }

  get papers(): number {
    return this.#trainer.counts.papers;
  }

  /** The changes since the last fit, as a share of the papers. */
  get staleness(): number {
    return this.#changesSinceFit / Math.max(1, this.papers);
  }

  async learn(records: readonly FeatureRecord[]): Promise<Effect[]> {
    const { effects, delta } = await this.#trainer.commit(records);
    if (!delta) return effects;
    this.#changesSinceFit += effects.filter((effect) => effect !== "unlabelled").length;
    this.#trainer.catchUp();
    this.#model = undefined;
    await this.#trainer.tidy();
    return effects;
  }

  /** Fits and stores the weights if anything has changed. Aborting leaves the old ones. */
  async refit(signal?: AbortSignal): Promise<void> {
    if (this.#changesSinceFit === 0 || this.papers === 0 || signal?.aborted) return;
    const { counts } = this.#trainer;
    const sample = await this.#trainer.sample(sampleSize(counts));
    if (signal?.aborted) return;
    const isSmall = sample.length * counts.labels.list().length <= SMALL_FIT_CELLS;
    const weights = isSmall
      ? fitBlend(counts, sample)
      : await fitInThread(counts.share(), sample, signal);
    if (!weights) return;
    this.#weights = weights;
    this.#changesSinceFit = 0;
    this.#model = undefined;
    await this.#trainer.storeWeights({ digest: counts.digest, weights });
  }

  close(): Promise<void> {
    return this.#trainer.close();
  }
}

/** The thread has ended by the time this returns, so the counts may change again. */
async function fitInThread(counts: SharedCounts, sample: Example[], signal?: AbortSignal) {
  const thread = new WorkerPool<Example[], BlendWeights>(FIT_SCRIPT, 1, counts);
  const aborted = signal ? [once(signal, "abort").then(() => undefined)] : [];
  try {
    return await Promise.race([thread.run(sample), ...aborted]);
  } finally {
    await thread.close();
  }
}
