import {
  type Cut,
  type Stretch,
  stretchesBetween,
  wholeChain,
} from "../../../shared/kafka/deployment/model/manifest.js";
import { readSegments, type Segment } from "../../../shared/kafka/deployment/model/pieces.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";
import { WorkerPool } from "../../../shared/worker-pool.js";
import type { Described, SumResult, SumSetup, SumStart, SumTask } from "./model-sum.js";

const SCRIPT = "dist/services/trainer/kafka/model-sum-thread.js";

/** The sum of one cut from each partition, kept in a thread. */
export class CutSum {
  /** Undefined before the first load, and after a failure has left the sum incomplete. */
  cuts: Cut[] | undefined;
  readonly #link: DeploymentLink;
  readonly #thread: WorkerPool<SumTask, SumResult>;

  constructor(link: DeploymentLink, setup: SumSetup) {
    this.#link = link;
    this.#thread = new WorkerPool(SCRIPT, 1, setup);
  }

  async load(cuts: Cut[], start: SumStart): Promise<void> {
    this.cuts = undefined;
    await this.#thread.run({ do: "reset", ...start });
    await this.#add(cuts.map(wholeChain));
    this.cuts = cuts;
  }

  /** Moves one partition on by its deltas and gives their size, or undefined if none lead there. */
  async advance(cut: Cut): Promise<number | undefined> {
    const { cuts } = this;
    const stretches = cuts && stretchesBetween(cuts[cut.partition]!, cut);
    if (!stretches) return undefined;
    this.cuts = undefined;
    const bytes = await this.#add(stretches);
    this.cuts = cuts.with(cut.partition, cut);
    return bytes;
  }

  /** Takes the weights that an earlier owner fitted. */
  async adopt(weights: Uint8Array): Promise<void> {
    await this.#thread.run({ do: "adopt", weights });
  }

  async describe({ refit }: { refit: boolean }): Promise<Described> {
    return (await this.#thread.run({ do: "describe", refit })) as Described;
  }

  /** The changes to a pruned sum since its base, or since the last call. */
  takePrunedDeltas(): Promise<Segment[]> {
    return this.#take("deltas");
  }

  /** All of a pruned sum, which must not advance meanwhile. */
  async *prunedBase(): AsyncGenerator<Segment> {
    for (let next = await this.#take("base"); next.length > 0; next = await this.#take("base")) {
      yield* next;
    }
  }

  close(): Promise<void> {
    return this.#thread.close();
  }

  async #take(of: "deltas" | "base"): Promise<Segment[]> {
    const segments = (await this.#thread.run({ do: "take", of })) as Uint8Array[];
    return segments.map((bytes) => ({ kind: "counts", bytes }));
  }

  async #add(stretches: Stretch[]): Promise<number> {
    let countBytes = 0;
    for (const stretch of stretches) {
      const adding: Promise<unknown>[] = [];
      for await (const segment of readSegments(this.#link, stretch)) {
        if (segment.kind === "counts") countBytes += segment.bytes.length;
        adding.push(this.#thread.run({ do: "add", segment }));
        // A delta is many small segments, and a round trip for each would cost more than they do.
        if (adding.length === 16) await Promise.all(adding.splice(0));
      }
      await Promise.all(adding);
    }
    return countBytes;
  }
}
