import type { Example } from "../../../shared/features.js";
import type { Segment } from "../../../shared/kafka/deployment/model/pieces.js";
import { BUILT_IN_WEIGHTS } from "../../../shared/model/blend/built-in.js";
import type { BlendWeights } from "../../../shared/model/blend/weights.js";
import { Counts } from "../../../shared/model/counts/counts.js";
import { createModel, type Status, statusOf } from "../../../shared/model/model.js";
import type { FeatureSettings } from "../../../shared/settings.js";
import { fitBlend } from "../fit/fit-blend.js";
import { decodeSampleChanges } from "./sample-changes.js";

/** A manifest names each label twice and must fit one record. Real taxonomies are far below this. */
const MOST_LABEL_BYTES = 400_000;
const LABELS_LISTED_BEYOND = 100;

export type SumTask =
  | { do: "reset" }
  | { do: "add"; segment: Segment }
  /** Without weights, it fits new ones. */
  | { do: "describe"; weights: BlendWeights | undefined };

export interface Described {
  weights: BlendWeights;
  status: Status;
}

/** All partitions' counts and samples added up. It lives in a thread, because a fit takes seconds. */
export class ModelSum {
  readonly #settings: FeatureSettings;
  readonly #sample = new Map<string, Example>();
  #counts = new Counts();

  constructor(settings: FeatureSettings) {
    this.#settings = settings;
  }

  handle(task: SumTask): Described | undefined {
    if (task.do === "describe") return this.#describe(task.weights);
    if (task.do === "reset") {
      this.#counts = new Counts();
      this.#sample.clear();
    } else if (task.segment.kind === "counts") {
      this.#counts.apply(task.segment.bytes);
    } else {
      const { removed, added } = decodeSampleChanges(task.segment.bytes);
      for (const key of removed) this.#sample.delete(key);
      for (const example of added) this.#sample.set(example.key, example);
    }
    return undefined;
  }

  #describe(given: BlendWeights | undefined): Described {
    const counts = this.#counts;
    const names = counts.labels.list().map(({ name }) => name);
    const fits = Buffer.byteLength(JSON.stringify(names)) + 16 * names.length <= MOST_LABEL_BYTES;
    const weights = fits
      ? (given ?? fitBlend(counts, this.#inLedgerOrder(), { settings: this.#settings }))
      : BUILT_IN_WEIGHTS;
    const status = statusOf(createModel(counts, weights, this.#settings));
    if (!fits) {
      const largestFirst = Object.entries(status.labels).sort(([, a], [, b]) => b - a);
      status.labels = Object.fromEntries(largestFirst.slice(0, LABELS_LISTED_BEYOND));
    }
    return { weights, status };
  }

  #inLedgerOrder(): Example[] {
    return [...this.#sample.keys()].sort().map((key) => this.#sample.get(key)!);
  }
}
