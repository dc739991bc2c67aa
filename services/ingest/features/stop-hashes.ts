import { mix32, murmur3Text } from "../../../shared/murmur.js";
import { STOP_WORDS } from "../../../shared/text/stop-words.js";

const SLOT_BITS = 12;

/**
 * The stop words' hashes under one seed, so that hashing a word also settles whether to keep it.
 * No two share a slot, so the test takes one comparison and no branch.
 */
class StopHashes {
  readonly #slots = new Int32Array(2 ** SLOT_BITS);
  #multiplier = 0;

  constructor(seed: number) {
    const hashes = Array.from(STOP_WORDS, (word) => murmur3Text(word, seed) | 0);
    for (let attempt = 1; !this.#place(hashes, mix32(attempt) | 1); attempt++) this.#slots.fill(0);
  }

  has(hash: number): boolean {
    return this.#slots[this.#slotOf(hash)] === hash;
  }

  #place(hashes: number[], multiplier: number): boolean {
    this.#multiplier = multiplier;
    for (const hash of hashes) {
      if (this.#slots[this.#slotOf(hash)] !== 0) return false;
      this.#slots[this.#slotOf(hash)] = hash;
    }
    // An empty slot holds 0, which must not make a stop word of the one word that hashes to it.
    this.#slots[0] ||= 1 << 31;
    return true;
  }

  #slotOf(hash: number): number {
    return Math.imul(hash, this.#multiplier) >>> (32 - SLOT_BITS);
  }
}

const bySeed: StopHashes[] = [];

export function stopHashes(seed: number): StopHashes {
  bySeed[seed] ??= new StopHashes(seed);
  return bySeed[seed];
}
