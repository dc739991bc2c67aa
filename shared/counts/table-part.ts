import { MessageChannel } from "node:worker_threads";
import type { Row } from "./row.js";

/** A kind's features are spread over 64 parts by the top bits of their hashes. */
export const PART_BITS = 6;
export const KEY_BITS = 32 - PART_BITS;
export const KEY_MASK = 2 ** KEY_BITS - 1;

/** Times the length of `slots`, this turns a key into the number of its home slot. */
const KEY_SCALE = 2 ** -KEY_BITS / 2;
const MAX_LOAD = 0.75;
const GROWTH = 1.5;
const COUNT_BITS = 20;
const COUNT_MASK = 2 ** COUNT_BITS - 1;
const INLINE_LABELS = 2 ** (31 - COUNT_BITS);
const LENGTH_BITS = 24;
const LENGTH_MASK = 2 ** LENGTH_BITS - 1;

export interface PartMemory {
  slots: Int32Array;
  pool: Int32Array;
  size: number;
}

/**
 * A hash table from a key to a sparse row of counts, in two typed arrays.
 *
 * `slots` holds (key, value) with linear probing. A key's home slot rises with the key, so applying
 * a sorted segment walks memory in order. Most features have one label, which fits in the value:
 *
 *     0          empty
 *     positive   label << 20 | count
 *     negative   minus the row's place in `pool`: | size class << 24 | length | label | count | …
 */
export class TablePart {
  size = 0;
  #slots: Int32Array = new Int32Array(2);
  #pool: Int32Array = new Int32Array(1);
  #poolUsed = 1;
  /** The first free row of each size class. A free row's header holds the next. */
  readonly #free: number[] = [];

  /** A view for reading only, of what another thread shared. */
  static view(memory: PartMemory): TablePart {
    const part = new TablePart();
    part.#slots = memory.slots;
    part.#pool = memory.pool;
    part.size = memory.size;
    return part;
  }

  get bytes(): number {
    return this.#slots.byteLength + this.#pool.byteLength;
  }

  /** Moves the arrays to memory that other threads can read. */
  share(): PartMemory {
    this.#slots = shared(this.#slots);
    this.#pool = shared(this.#pool.subarray(0, this.#poolUsed));
    return { slots: this.#slots, pool: this.#pool, size: this.size };
  }

  /** Fills `row`, and tells whether the key is there. */
  read(key: number, row: Row): boolean {
    const value = this.#slots[this.#find(key) + 1]!;
    if (value === 0) return false;
    if (value > 0) {
      row.labels[0] = value >> COUNT_BITS;
      row.counts[0] = value & COUNT_MASK;
      row.total = value & COUNT_MASK;
      row.length = 1;
      return true;
    }
    const pool = this.#pool;
    const { labels, counts } = row;
    const length = pool[-value]! & LENGTH_MASK;
    let total = 0;
    for (let i = 0, cell = 1 - value; i < length; i++, cell += 2) {
      const count = pool[cell + 1]!;
      labels[i] = pool[cell]!;
      counts[i] = count;
      total += count;
    }
    row.length = length;
    row.total = total;
    return true;
  }

  /**
   * Reads the key's home slot and the row that it points to. A loop of these has many reads from
   * main memory under way at once, where `read` and `add` would wait for each in turn.
   */
  touch(key: number): number {
    const value = this.#slots[this.#home(key) + 1]!;
    return this.#pool[-value & (value >> 31)]!;
  }

  sortedKeys(): Int32Array {
    const slots = this.#slots;
    const keys = new Int32Array(this.size);
    for (let slot = 0, i = 0; slot < slots.length; slot += 2) {
      if (slots[slot + 1] !== 0) keys[i++] = slots[slot]!;
    }
    return keys.sort();
  }

  /** Makes room for more keys. `add` relies on it. */
  reserve(more: number): void {
    const old = this.#slots;
    const needed = Math.ceil((this.size + more) / MAX_LOAD) + 1;
    if (needed * 2 <= old.length) return;
    const slots = new Int32Array(2 * Math.max(needed, Math.ceil((old.length / 2) * GROWTH)));
    this.#slots = slots;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const to = this.#find(old[from]!);
      slots[to] = old[from]!;
      slots[to + 1] = old[from + 1]!;
    }
  }

  /** Adds a non-zero amount to one count. A count of zero, and a row of none, leave no trace. */
  add(key: number, label: number, amount: number): void {
    const slots = this.#slots;
    const slot = this.#find(key);
    const value = slots[slot + 1]!;
    let next: number;
    if (value === 0) {
      slots[slot] = key;
      this.size++;
      next = this.#single(label, amount);
    } else if (value < 0) {
      next = this.#addToRow(-value, label, amount);
    } else if (value >> COUNT_BITS === label) {
      next = this.#single(label, (value & COUNT_MASK) + amount);
    } else {
      next = this.#addToRow(this.#newRow(value >> COUNT_BITS, value & COUNT_MASK), label, amount);
    }
    slots[slot + 1] = next;
    if (next === 0) this.#closeGap(slot);
  }

  #home(key: number): number {
    return (key * KEY_SCALE * this.#slots.length) << 1;
  }

  /** The key's slot, or the empty one where it would go. */
  #find(key: number): number {
    const slots = this.#slots;
    let slot = this.#home(key);
    while (slots[slot + 1] !== 0 && slots[slot] !== key) {
      slot += 2;
      if (slot === slots.length) slot = 0;
    }
    return slot;
  }

  /** Pulls later keys back into an emptied slot, so that no probe stops short of them. */
  #closeGap(emptied: number): void {
    const slots = this.#slots;
    const end = slots.length;
    let gap = emptied;
    this.size--;
    for (let slot = (gap + 2) % end; slots[slot + 1] !== 0; slot = (slot + 2) % end) {
      const fromHome = (slot - this.#home(slots[slot]!) + end) % end;
      if (fromHome < (slot - gap + end) % end) continue;
      slots.copyWithin(gap, slot, slot + 2);
      slots[slot + 1] = 0;
      gap = slot;
    }
  }

  #single(label: number, count: number): number {
    if (count === 0) return 0;
    const fits = count > 0 && count <= COUNT_MASK && label < INLINE_LABELS;
    return fits ? (label << COUNT_BITS) | count : -this.#newRow(label, count);
  }

  #newRow(label: number, count: number): number {
    const row = this.#allocate(1, 1);
    this.#pool[row + 1] = label;
    this.#pool[row + 2] = count;
    return row;
  }

  /** Gives the slot's new value. */
  #addToRow(start: number, label: number, amount: number): number {
    const pool = this.#pool;
    const length = pool[start]! & LENGTH_MASK;
    const end = start + 1 + 2 * length;
    for (let cell = start + 1; cell < end; cell += 2) {
      if (pool[cell] !== label) continue;
      pool[cell + 1]! += amount;
      if (pool[cell + 1] !== 0) return -start;
      pool.copyWithin(cell, end - 2, end);
      pool[start]!--;
      if (length > 1) return -start;
      this.#release(start);
      return 0;
    }
    const isFull = length === 1 << (pool[start]! >> LENGTH_BITS);
    const row = isFull ? this.#enlarge(start, length) : start;
    this.#pool[row]!++;
    this.#pool[row + 1 + 2 * length] = label;
    this.#pool[row + 2 + 2 * length] = amount;
    return -row;
  }

  #enlarge(start: number, length: number): number {
    const row = this.#allocate((this.#pool[start]! >> LENGTH_BITS) + 1, length);
    const pool = this.#pool;
    for (let i = 1; i <= 2 * length; i++) pool[row + i] = pool[start + i]!;
    this.#release(start);
    return row;
  }

  /** A row with room for 2^sizeClass cells. */
  #allocate(sizeClass: number, length: number): number {
    let row = this.#free[sizeClass] ?? 0;
    if (row !== 0) {
      this.#free[sizeClass] = this.#pool[row]!;
    } else {
      row = this.#poolUsed;
      this.#poolUsed += 1 + (2 << sizeClass);
      if (this.#poolUsed > this.#pool.length) {
        const larger = new Int32Array(Math.ceil(this.#poolUsed * GROWTH) + 64);
        larger.set(this.#pool);
        this.#pool = larger;
      }
    }
    this.#pool[row] = (sizeClass << LENGTH_BITS) | length;
    return row;
  }

  #release(row: number): void {
    const sizeClass = this.#pool[row]! >> LENGTH_BITS;
    this.#pool[row] = this.#free[sizeClass] ?? 0;
    this.#free[sizeClass] = row;
  }
}

function shared(array: Int32Array): Int32Array {
  if (array.buffer instanceof SharedArrayBuffer) return array;
  const copy = new Int32Array(new SharedArrayBuffer(array.byteLength));
  copy.set(array);
  release(array.buffer as ArrayBuffer);
  return copy;
}

/** Frees memory now. Shared memory does not prompt a collection, so the model would be held twice. */
function release(buffer: ArrayBuffer): void {
  const { port1 } = new MessageChannel();
  port1.close();
  port1.postMessage(undefined, [buffer]);
}
