import { FEATURES_START, type Features } from "../../../shared/features.js";

const MOST_ROWS = 2 ** 16;
const MOST_NUMBERS = 2 ** 21;
const KIND_BITS = 4;

export const NOT_CACHED = -1;

/** Takes what a prefetch read, so that the compiler keeps the reads. */
const sink = new Float64Array(1);

/** Rows of one number a label, by feature. Common features come first, so they lie close together. */
export class ScoreCache {
  readonly numbers: Float64Array;
  readonly #labelCount: number;
  /** Each slot holds a hash, and then the end of its row in `numbers` above its kind. */
  readonly #slots: Int32Array;
  readonly #shift: number;
  #used = 0;

  constructor(labelCount: number, wantedRows: number) {
    const rowBits = Math.floor(
      Math.log2(Math.min(MOST_ROWS, MOST_NUMBERS / labelCount, wantedRows)),
    );
    this.numbers = new Float64Array(labelCount << rowBits);
    this.#labelCount = labelCount;
    this.#slots = new Int32Array(4 << rowBits);
    this.#shift = 31 - rowBits;
  }

  /** Brings the slots of all of a paper's features into the processor's cache at once. */
  prefetchSlots(features: Features): void {
    const slots = this.#slots;
    const shift = this.#shift;
    let touched = 0;
    for (let i = FEATURES_START; i < features.length; i++) {
      touched |= slots[(features[i]! >>> shift) << 1]!;
    }
    sink[0] = touched;
  }

  /** The same for the rows that `find` gave. */
  prefetchRows(starts: Int32Array, from: number, to: number): void {
    const { numbers } = this;
    const last = this.#labelCount - 1;
    let touched = 0;
    for (let i = from; i < to; i++) {
      const start = starts[i]! & ~(starts[i]! >> 31);
      touched += numbers[start]! + numbers[start + last]!;
    }
    sink[0] = touched;
  }

  /** Where the feature's row starts, or `NOT_CACHED`. */
  find(kind: number, hash: number): number {
    const entry = this.#slots[this.#slotOf(kind, hash) + 1]!;
    return entry === 0 ? NOT_CACHED : (entry >> KIND_BITS) - this.#labelCount;
  }

  get isFull(): boolean {
    return this.#used === this.numbers.length;
  }

  clear(): void {
    this.#used = 0;
    this.#slots.fill(0);
    this.numbers.fill(0);
  }

  /** Makes a row of zeros for a feature that has none, and gives its start. It must not be full. */
  add(kind: number, hash: number): number {
    const slot = this.#slotOf(kind, hash);
    this.#used += this.#labelCount;
    this.#slots[slot] = hash;
    this.#slots[slot + 1] = (this.#used << KIND_BITS) | kind;
    return this.#used - this.#labelCount;
  }

  #slotOf(kind: number, hash: number): number {
    const slots = this.#slots;
    let slot = (hash >>> this.#shift) << 1;
    for (let entry = slots[slot + 1]!; entry !== 0; entry = slots[slot + 1]!) {
      if (slots[slot] === hash && (entry & ((1 << KIND_BITS) - 1)) === kind) break;
      slot = (slot + 2) & (slots.length - 1);
    }
    return slot;
  }
}
