const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;
const DIGIT_MASK = DIGITS - 1;

/** Unsigned 32-bit keys, each with a value, sorted in linear time in arrays that are reused. */
export class PairSorter {
  keys = new Int32Array(0);
  values = new Int32Array(0);
  #spareKeys = new Int32Array(0);
  #spareValues = new Int32Array(0);
  readonly #starts = new Int32Array(DIGITS);

  /** Makes room for `length` pairs, dropping those held. */
  reserve(length: number): void {
    if (length <= this.keys.length) return;
    const room = Math.ceil(length * 1.25);
    this.keys = new Int32Array(room);
    this.values = new Int32Array(room);
    this.#spareKeys = new Int32Array(room);
    this.#spareValues = new Int32Array(room);
  }

  /** Stable: equal keys keep their order. It replaces the `keys` and `values` arrays. */
  sort(length: number): void {
    if (length < 2) return;
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      this.#pass(length, shift);
      [this.keys, this.#spareKeys] = [this.#spareKeys, this.keys];
      [this.values, this.#spareValues] = [this.#spareValues, this.values];
    }
  }

  #pass(length: number, shift: number): void {
    const { keys, values } = this;
    const sortedKeys = this.#spareKeys;
    const sortedValues = this.#spareValues;
    const starts = this.#starts.fill(0);
    for (let i = 0; i < length; i++) starts[(keys[i]! >>> shift) & DIGIT_MASK]!++;
    for (let digit = 0, start = 0; digit < DIGITS; digit++) {
      const count = starts[digit]!;
      starts[digit] = start;
      start += count;
    }
    for (let i = 0; i < length; i++) {
      const key = keys[i]!;
      const to = starts[(key >>> shift) & DIGIT_MASK]!++;
      sortedKeys[to] = key;
      sortedValues[to] = values[i]!;
    }
  }
}
