import { type FitSetup, fitBlend, sampleSize } from "../../services/trainer/fit/fit-blend.js";
import type { Trainer } from "../../services/trainer/trainer.js";
import type { Example } from "../../shared/features.js";
import type { BlendWeights } from "../../shared/model/blend/weights.js";
import type { Counts, SharedCounts } from "../../shared/model/counts/counts.js";
import { WorkerPool } from "../../shared/worker-pool.js";

const SCRIPT = "dist/pipeline/engine/fit-thread.js";
/** Sending holds up this thread, so the sample goes in parts. */
const EXAMPLES_PER_MESSAGE = 1000;
/** A thread holds on to the counts that it has seen, so it is kept only while they are small. */
const MOST_BYTES_HELD = 8 * 2 ** 20;

export type FitTask = { examples: Example[] } | { counts: SharedCounts; setup: FitSetup };

/** Fits the blend. One call at a time. */
export class Fitter {
  readonly #mayBlock: boolean;
  #thread: WorkerPool<FitTask, BlendWeights | undefined> | undefined;

  /** It uses a thread, unless it `mayBlock` this one. Starting one costs a third as much as the fit. */
  constructor(mayBlock: boolean) {
    this.#mayBlock = mayBlock;
  }

  /** The counts must not change until this has ended. It gives undefined if `signal` aborts. */
  async fit(
    counts: Counts,
    ledger: Pick<Trainer, "sample" | "fitSetup">,
    signal?: AbortSignal,
  ): Promise<BlendWeights | undefined> {
    if (this.#mayBlock)
      return fitBlend(counts, await ledger.sample(sampleSize(counts)), ledger.fitSetup);
    this.#thread ??= new WorkerPool(SCRIPT, 1, undefined);
    const thread = this.#thread;
    const stop = () => void thread.close();
    signal?.addEventListener("abort", stop);
    let weights: BlendWeights | undefined;
    try {
      const sample = await ledger.sample(sampleSize(counts));
      for (let start = 0; start < sample.length; start += EXAMPLES_PER_MESSAGE) {
        await thread.run({ examples: sample.slice(start, start + EXAMPLES_PER_MESSAGE) });
      }
      weights = await thread.run({ counts: counts.share(), setup: ledger.fitSetup });
    } catch (error) {
      if (!signal?.aborted) throw error;
    } finally {
      signal?.removeEventListener("abort", stop);
      if (!weights || counts.bytes > MOST_BYTES_HELD) await this.close();
    }
    return weights;
  }

  async close(): Promise<void> {
    await this.#thread?.close();
    this.#thread = undefined;
  }
}
