import type { Example } from "../../../shared/features.js";
import type { Manifest } from "../../../shared/kafka/deployment/model/manifest.js";
import type { Segment } from "../../../shared/kafka/deployment/model/pieces.js";
import type { BlendWeights } from "../../../shared/model/blend/weights.js";
import type { RareSize } from "../../../shared/model/counts/pruning/pruned-counts.js";
import { createModel, type Origin, statusOf } from "../../../shared/model/model.js";
import { decodeModel } from "../../../shared/model/model-file.js";
import type { FeatureSettings } from "../../../shared/settings.js";
import { type FitSetup, fitBlend } from "../fit/fit-blend.js";
import { decodeSampleChanges } from "./sample-changes.js";
import { SummedCounts } from "./summed-counts.js";

/** A manifest lists its labels only while they take no more than this. */
const MOST_LISTED_BYTES = 16 * 1024;

export interface SumSetup {
  settings: FeatureSettings;
  /** For the features that a pruned sum leaves out. */
  folder: string;
}

/** A `Setup`, with the bytes of its attachments. */
export interface SumStart {
  labels?: Uint8Array;
  origin?: { from: Origin; file: Uint8Array };
  minCount?: number;
}

export type SumTask =
  | ({ do: "reset" } & SumStart)
  | { do: "add"; segment: Segment }
  | { do: "adopt"; weights: Uint8Array }
  | { do: "describe"; refit: boolean }
  | { do: "take"; of: "deltas" | "base" };

export type SumResult = Described | Uint8Array[] | undefined;

export interface Described extends Pick<Manifest, "status" | "labelCount"> {
  /** As JSON, if they were fitted for this. */
  weights?: Uint8Array;
  sizes: { modelBytes: number; rare?: RareSize };
}

/**
 * All partitions' counts and samples added up. It lives in a thread, because a fit takes seconds.
 * The weights stay there, since they can take megabytes.
 */
export class ModelSum {
  readonly #sample = new Map<string, Example>();
  readonly #folder: string;
  #setup: FitSetup;
  #from: Origin | undefined;
  #counts = new SummedCounts();
  #weights: BlendWeights | undefined;

  constructor({ settings, folder }: SumSetup) {
    this.#folder = folder;
    this.#setup = { settings };
  }

  handle(task: SumTask): SumResult {
    if (task.do === "take") {
      return task.of === "base" ? this.#counts.takeOfBase() : this.#counts.takeDeltas();
    }
    if (task.do === "describe") return this.#describe(task.refit);
    if (task.do === "reset") this.#reset(task);
    else if (task.do === "adopt") this.#weights = parseJson(task.weights);
    else this.#add(task.segment);
    return undefined;
  }

  #reset({ labels, origin, minCount }: SumStart): void {
    const saved = origin && decodeModel(origin.file, origin.from.name);
    this.#from = origin?.from;
    const pruning = minCount ? { leastTotal: minCount, folder: this.#folder } : undefined;
    this.#counts.close();
    this.#counts = new SummedCounts(saved?.model.counts, pruning);
    this.#sample.clear();
    this.#setup = {
      settings: this.#setup.settings,
      declared: labels && parseJson(labels),
      pretrained: saved && { weights: saved.model.weights, sample: saved.sample ?? [] },
      leastTotal: minCount,
    };
  }

  #add({ kind, bytes }: Segment): void {
    if (kind === "counts") {
      this.#counts.add(bytes);
      return;
    }
    const { removed, added } = decodeSampleChanges(bytes);
    for (const key of removed) this.#sample.delete(key);
    for (const example of added) this.#sample.set(example.key, example);
  }

  #describe(refit: boolean): Described {
    const counts = this.#counts.catchUp();
    const kept = refit ? undefined : this.#weights;
    this.#weights = kept ?? fitBlend(counts, this.#inLedgerOrder(), this.#setup);
    const model = createModel(counts, this.#weights, this.#setup.settings);
    const status = statusOf({ ...model, from: this.#from });
    const labelCount = Object.keys(status.labels).length;
    const isListed =
      labelCount < MOST_LISTED_BYTES &&
      Buffer.byteLength(JSON.stringify(status.labels)) <= MOST_LISTED_BYTES;
    return {
      status: isListed ? status : { ...status, labels: undefined },
      labelCount,
      weights: kept ? undefined : Buffer.from(JSON.stringify(this.#weights)),
      sizes: { modelBytes: counts.bytes, rare: this.#counts.rare },
    };
  }

  #inLedgerOrder(): Example[] {
    return [...this.#sample.keys()].sort().map((key) => this.#sample.get(key)!);
  }
}

function parseJson<Value>(bytes: Uint8Array): Value {
  return JSON.parse(new TextDecoder().decode(bytes));
}
