import { encodeCounts } from "../../../shared/model/counts/base.js";
import { Counts } from "../../../shared/model/counts/counts.js";
import {
  PrunedCounts,
  type PruningOptions,
  type RareSize,
} from "../../../shared/model/counts/pruning/pruned-counts.js";
import { BASE_SEGMENT_BYTES } from "./segment-sizes.js";

/** Segments cost less together than one by one, and pruning reads the disk once for all of them. */
const BATCH_BYTES = 4 * 2 ** 20;

/** The assembler's counts: all features, or with `pruning` those of enough papers. */
export class SummedCounts {
  readonly #counts: Counts;
  readonly #pruned: PrunedCounts | undefined;
  readonly #waiting: Uint8Array[] = [];
  #waitingBytes = 0;
  /** The changes to the pruned counts, once there is a base for them to follow. */
  #deltas: Uint8Array[] | undefined;
  #base: Iterator<Uint8Array, undefined> | undefined;

  constructor(origin = new Counts(), pruning?: PruningOptions) {
    this.#pruned = pruning && new PrunedCounts(pruning);
    this.#counts = this.#pruned?.kept ?? origin;
    if (pruning) for (const segment of encodeCounts(origin)) this.add(segment);
  }

  get rare(): RareSize | undefined {
    return this.#pruned?.rare;
  }

  add(segment: Uint8Array): void {
    this.#waiting.push(segment);
    this.#waitingBytes += segment.length;
    if (this.#waitingBytes >= BATCH_BYTES) this.catchUp();
  }

  /** The counts with all that has been added. */
  catchUp(): Counts {
    const segments = this.#waiting.splice(0);
    this.#waitingBytes = 0;
    if (segments.length === 0) return this.#counts;
    if (this.#pruned) {
      const delta = this.#pruned.applyAll(segments);
      this.#deltas?.push(delta);
    } else {
      this.#counts.applyAll(segments);
    }
    return this.#counts;
  }

  /** What has changed since the last base, or the last call. */
  takeDeltas(): Uint8Array[] {
    this.catchUp();
    return this.#deltas?.splice(0) ?? [];
  }

  /** A new base, one segment a call and then none. Nothing may be added meanwhile. */
  takeOfBase(): Uint8Array[] {
    this.#base ??= encodeCounts(this.catchUp(), { segmentBytes: BASE_SEGMENT_BYTES });
    this.#deltas = [];
    const { value } = this.#base.next();
    if (!value) this.#base = undefined;
    return value ? [value] : [];
  }

  close(): void {
    this.#pruned?.close();
  }
}
