import { CHANNELS, COUNTED_KINDS, usualKnown } from "../../../shared/model/blend/channels.js";
import { RowFeeder, type RowFunctions } from "../../../shared/model/blend/row-feeder.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import { type BlendWeights, correctingFields } from "../../../shared/model/blend/weights.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { Kernel } from "../../../shared/wasm.js";
import type { BlendPaper } from "./contest.js";

/** Rarer features seldom come twice before the cache is full. */
const LEAST_CACHED_TOTAL = 8;
const LEAST_CACHED_SHARE = 2 ** -15;
const MOST_CACHED_ROWS = 2 ** 16;
const MOST_CACHED_NUMBERS = 2 ** 22;

/** See the files in `kernel`. */
interface Functions extends RowFunctions {
  startCache(labels: number, rowBits: number): void;
  startScores(views: number, channels: number, count: number, labels: number, least: number): void;
  startPaper(lists: number, absent: number, inputs: number, others: number): number;
  addRows(from: number, to: number, rows: number): void;
  finishPaper(scores: number): number;
  knownIn(channel: number): number;
  weighRow(channel: number, row: number, scores: number): number;
}

/** What a scorer has put in the kernel. */
interface Tenancy {
  turn: number;
  feeder: RowFeeder;
  scores: number;
  /** By the set of absent fields. */
  inputs: number[];
}

/** A thread has one kernel, which goes to the scorer that asked last. */
let kernel: Kernel<Functions> | undefined;
let kernelStart = 0;
let turn = 0;

/**
 * What a paper's features add to every label's score. Common words have a count under most labels
 * and make up most of an abstract, so what they add is cached.
 */
export class FeatureScores {
  readonly #counts: RankedCounts;
  readonly #weights: BlendWeights;
  #tenancy: Tenancy | undefined;

  constructor(counts: RankedCounts, weights: BlendWeights) {
    this.#counts = counts;
    this.#weights = weights;
  }

  /** Writes the scores, and gives how many features are known. */
  scorePaper({ lists, absent, inputs }: BlendPaper, scores: Float64Array): number {
    const own = this.#tenancy?.turn === turn ? this.#tenancy : this.#moveIn();
    const { call } = kernel!;
    own.inputs[absent] ??= kernel!.put(inputs.subarray(0, VIEWS * CHANNELS.length));
    const length = lists[CHANNELS.length]!;
    const copy = call.allocate(12 * length + 8);
    const others = copy + 4 * length;
    kernel!.unsigned.set(lists.subarray(0, length), copy >> 2);
    const end = call.startPaper(copy, absent, own.inputs[absent], others);
    for (let from = others, to = from; from < end; from = to) {
      to = own.feeder.feed(from, end);
      call.addRows(from, to, own.feeder.rows);
    }
    call.releaseFrom(copy);
    const known = call.finishPaper(own.scores);
    this.#take(own, scores);
    return known;
  }

  /** As of the scores that were written last. */
  knownIn(channel: number): number {
    return kernel!.call.knownIn(channel);
  }

  /** Writes one feature's part in the scores that were written last, and tells whether it is known. */
  scoreFeature(channel: number, hash: number, scores: Float64Array): boolean {
    const own = this.#tenancy!;
    const { call } = kernel!;
    const feature = call.allocate(8);
    kernel!.ints[feature >> 2] = channel;
    kernel!.ints[(feature >> 2) + 1] = hash;
    own.feeder.feed(feature, feature + 8);
    call.releaseFrom(feature);
    if (!call.weighRow(channel, own.feeder.rows, own.scores)) return false;
    this.#take(own, scores);
    return true;
  }

  #take({ scores: from }: Tenancy, scores: Float64Array): void {
    const { doubles } = kernel!;
    for (let label = 0; label < scores.length; label++)
      scores[label] = doubles[(from >> 3) + label]!;
  }

  #moveIn(): Tenancy {
    turn++;
    if (!kernel) {
      kernel = new Kernel("services/classifier/scorers");
      kernelStart = kernel.call.allocate(0);
    }
    const { call } = kernel;
    const weights = this.#weights;
    const { papers } = this.#counts.counts;
    const labels = this.#counts.labels.length;
    const rows = Math.min(MOST_CACHED_ROWS, MOST_CACHED_NUMBERS / labels, Math.max(1, papers));
    const channels = CHANNELS.flatMap((name, channel) => [
      COUNTED_KINDS[channel]!,
      correctingFields(weights, name),
      usualKnown(weights, channel),
      0,
    ]);
    call.releaseFrom(kernelStart);
    call.startCache(labels, Math.floor(Math.log2(rows)));
    const feeder = new RowFeeder(kernel, this.#counts);
    call.startScores(
      feeder.newViews(weights),
      kernel.put(Int32Array.from(channels)),
      CHANNELS.length,
      labels,
      Math.max(LEAST_CACHED_TOTAL, LEAST_CACHED_SHARE * papers),
    );
    this.#tenancy = { turn, feeder, scores: call.allocate(8 * labels), inputs: [] };
    return this.#tenancy;
  }
}
