import { mix32 } from "../../shared/murmur.js";

const PARTS = 64;
const SLOT = 3;
const MAX_LOAD = 0.8;

/**
 * A count for each ordered pair of small numbers. Ten million pairs would not fit a Map, so this
 * is open addressing over slots of (a + 1, b, count), in parts that grow one at a time.
 */
export class PairCounts {
  readonly #parts = Array.from({ length: PARTS }, () => new Int32Array(8 * SLOT));
  readonly #used = new Int32Array(PARTS);

  get(a: number, b: number): number {
    const hash = hashOf(a, b);
    const slots = this.#parts[hash % PARTS]!;
    return slots[locate(slots, hash, a, b) + 2]!;
  }

  /** Gives the new count. */
  add(a: number, b: number, change: number): number {
    const hash = hashOf(a, b);
    const part = hash % PARTS;
    const slots = this.#parts[part]!;
    const at = locate(slots, hash, a, b);
    const count = slots[at + 2]! + change;
    slots[at + 2] = count;
    if (slots[at] === 0) {
      slots[at] = a + 1;
      slots[at + 1] = b;
      if (++this.#used[part]! > (MAX_LOAD * slots.length) / SLOT) this.#rehash(part);
    }
    return count;
  }

  /** Leaves out the pairs whose count has returned to zero. */
  #rehash(part: number): void {
    const old = this.#parts[part]!;
    let live = 0;
    for (let at = 0; at < old.length; at += SLOT) if (old[at + 2] !== 0) live++;
    const slots = new Int32Array(Math.max(8, 2 * live) * SLOT);
    for (let at = 0; at < old.length; at += SLOT) {
      if (old[at + 2] === 0) continue;
      const a = old[at]! - 1;
      const b = old[at + 1]!;
      const to = locate(slots, hashOf(a, b), a, b);
      slots[to] = a + 1;
      slots[to + 1] = b;
      slots[to + 2] = old[at + 2]!;
    }
    this.#parts[part] = slots;
    this.#used[part] = live;
  }
}

function hashOf(a: number, b: number): number {
  return mix32(Math.imul(a, 0x9e3779b1) + b) >>> 1;
}

/** The pair's slot, or the free one where it would go. */
function locate(slots: Int32Array, hash: number, a: number, b: number): number {
  let at = ((hash >>> 6) % (slots.length / SLOT)) * SLOT;
  while (slots[at] !== 0 && (slots[at] !== a + 1 || slots[at + 1] !== b)) {
    at += SLOT;
    if (at === slots.length) at = 0;
  }
  return at;
}
