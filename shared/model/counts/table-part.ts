import { toShared } from "../../memory.js";
import {
  COUNT_BITS,
  COUNT_MASK,
  KEY_BITS,
  LENGTH_BITS,
  LENGTH_MASK,
  NARROW_LABELS,
} from "./layout.js";
import { mergeCells } from "./merge-cells.js";
import type { Row } from "./row.js";

/** Times the length of `slots`, this turns a key into the number of its home slot. */
const KEY_SCALE = 2 ** -KEY_BITS / 2;
const MAX_LOAD = 0.75;
const GROWTH = 1.5;
const POOL_GROWTH = 1.25;
const PREFETCHED_CELLS = 256;
/** `add` searches the row for each cell, so this many cells of one key are merged in one pass. */
const MERGED_CELLS = 12;

/** Takes what `touch` read, so that the compiler keeps the reads. */
export const sink = new Int32Array(1);

export interface PartMemory {
  slots: Int32Array;
  pool: Int32Array;
  size: number;
}

/** A hash table from a key to a sparse row of counts, in two typed arrays. See `layout.ts`. */
export class TablePart {
  size = 0;
  #slots: Int32Array = new Int32Array(2);
  #pool: Int32Array = new Int32Array(1);
  #poolUsed = 1;
  /** The first free row of each size class. A free row's header holds the next. */
  #free: number[] = [];

  constructor(memory?: PartMemory) {
    if (memory) this.adopt(memory);
  }

  /** Takes these arrays in place of its own. Those that another thread shared are only to be read. */
  adopt({ slots, pool, size }: PartMemory): void {
    this.#slots = slots;
    this.#pool = pool;
    this.#poolUsed = pool.length;
    this.#free = [];
    this.size = size;
  }

  get memory(): PartMemory {
    return { slots: this.#slots, pool: this.#pool.subarray(0, this.#poolUsed), size: this.size };
  }

  get bytes(): number {
    return this.#slots.byteLength + this.#pool.byteLength;
  }

  /** Moves the arrays to memory that other threads can read. */
  share(): PartMemory {
    this.#slots = toShared(this.#slots);
    this.#pool = toShared(this.#pool.subarray(0, this.#poolUsed));
    return this.memory;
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
    const end = 1 - value + (pool[-value]! & LENGTH_MASK);
    let length = 0;
    let total = 0;
    for (let at = 1 - value; at < end; length++) {
      const cell = pool[at++]!;
      const count = cell > 0 ? cell & COUNT_MASK : pool[at++]!;
      labels[length] = cell > 0 ? cell >> COUNT_BITS : ~cell;
      counts[length] = count;
      total += count;
    }
    row.length = length;
    row.total = total;
    return true;
  }

  /** Writes the key's value to `to[at]`. A pooled row is copied to `to[end]`; gives the new end. */
  copyRow(key: number, to: Int32Array, at: number, end: number): number {
    const value = this.#slots[this.#find(key) + 1]!;
    to[at] = value;
    if (value >= 0) return end;
    const pool = this.#pool;
    const length = 1 + (pool[-value]! & LENGTH_MASK);
    for (let i = 0; i < length; i++) to[end + i] = pool[i - value]!;
    to[at] = -end;
    return end + length;
  }

  /**
   * Reads the key's home slot and the row that it points to. A loop of these has many reads from
   * main memory under way at once, where `read` and `add` would wait for each in turn.
   */
  touch(key: number): number {
    const value = this.#slots[this.#home(key) + 1]!;
    return this.#pool[-value & (value >> 31)]!;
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

  /** Adds cells of three numbers each: key, label and amount. A key's cells lie together. */
  addCells(cells: Int32Array, start: number, end: number, labelCount: number): void {
    for (let at = start; at < end; ) {
      const to = Math.min(end, at + 3 * PREFETCHED_CELLS);
      let touched = 0;
      for (let ahead = at; ahead < to; ahead += 3) touched |= this.touch(cells[ahead]!);
      sink[0] = touched;
      while (at < to) {
        const key = cells[at]!;
        let rowEnd = at + 3 * (MERGED_CELLS - 1);
        if (rowEnd < end && cells[rowEnd] === key) {
          while (rowEnd < end && cells[rowEnd] === key) rowEnd += 3;
          this.#replace(key, mergeCells(this, cells.subarray(at, rowEnd), labelCount));
          at = rowEnd;
        } else {
          this.add(key, cells[at + 1]!, cells[at + 2]!);
          at += 3;
        }
      }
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
      next = this.#addToRow(this.#newRow(value), label, amount);
    }
    slots[slot + 1] = next;
    if (next === 0) this.#closeGap(slot);
  }

  #replace(key: number, { labels, counts, length }: Row): void {
    const slots = this.#slots;
    const slot = this.#find(key);
    const old = slots[slot + 1]!;
    if (old < 0) this.#release(-old);
    if (old === 0) this.size++;
    let value = length > 0 ? this.#single(labels[0]!, counts[0]!) : 0;
    if (value > 0 && length > 1) value = -this.#newRow(value);
    for (let cell = 1; cell < length; cell++) {
      value = this.#append(-value, labels[cell]!, counts[cell]!);
    }
    slots[slot] = key;
    slots[slot + 1] = value;
    if (value === 0) this.#closeGap(slot);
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
    if (isNarrow(label, count)) return (label << COUNT_BITS) | count;
    return this.#append(this.#allocate(1), label, count);
  }

  /** A row that starts with one narrow cell. */
  #newRow(cell: number): number {
    const row = this.#allocate(1);
    this.#pool[row]!++;
    this.#pool[row + 1] = cell;
    return row;
  }

  /** Gives the slot's new value. */
  #addToRow(row: number, label: number, amount: number): number {
    const pool = this.#pool;
    const end = row + 1 + (pool[row]! & LENGTH_MASK);
    for (let at = row + 1; at < end; at++) {
      const cell = pool[at]!;
      const width = cell > 0 ? 1 : 2;
      if ((cell > 0 ? cell >> COUNT_BITS : ~cell) !== label) {
        at += width - 1;
        continue;
      }
      const count = (cell > 0 ? cell & COUNT_MASK : pool[at + 1]!) + amount;
      if (cell > 0 && isNarrow(label, count)) {
        pool[at] = cell + amount;
        return -row;
      }
      pool.copyWithin(at, at + width, end);
      pool[row]! -= width;
      if (count !== 0) return this.#append(row, label, count);
      if (end - width > row + 1) return -row;
      this.#release(row);
      return 0;
    }
    return this.#append(row, label, amount);
  }

  /** Gives the slot's new value. */
  #append(start: number, label: number, count: number): number {
    const length = this.#pool[start]! & LENGTH_MASK;
    const width = isNarrow(label, count) ? 1 : 2;
    const hasRoom = length + width <= 1 << (this.#pool[start]! >> LENGTH_BITS);
    const row = hasRoom ? start : this.#enlarge(start, length, length + width);
    const pool = this.#pool;
    pool[row]! += width;
    pool[row + 1 + length] = width === 1 ? (label << COUNT_BITS) | count : ~label;
    if (width === 2) pool[row + 2 + length] = count;
    return -row;
  }

  #enlarge(start: number, length: number, needed: number): number {
    const row = this.#allocate(32 - Math.clz32(needed - 1));
    const pool = this.#pool;
    pool[row]! += length;
    for (let i = 1; i <= length; i++) pool[row + i] = pool[start + i]!;
    this.#release(start);
    return row;
  }

  /** An empty row with room for 2^sizeClass numbers. */
  #allocate(sizeClass: number): number {
    let row = this.#free[sizeClass] ?? 0;
    if (row !== 0) {
      this.#free[sizeClass] = this.#pool[row]!;
    } else {
      row = this.#poolUsed;
      this.#poolUsed += 1 + (1 << sizeClass);
      if (this.#poolUsed > this.#pool.length) {
        const larger = new Int32Array(Math.ceil(this.#poolUsed * POOL_GROWTH) + 64);
        larger.set(this.#pool);
        this.#pool = larger;
      }
    }
    this.#pool[row] = sizeClass << LENGTH_BITS;
    return row;
  }

  #release(row: number): void {
    const sizeClass = this.#pool[row]! >> LENGTH_BITS;
    this.#pool[row] = this.#free[sizeClass] ?? 0;
    this.#free[sizeClass] = row;
  }
}

function isNarrow(label: number, count: number): boolean {
  return count > 0 && count <= COUNT_MASK && label < NARROW_LABELS;
}
