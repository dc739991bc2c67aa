const SMALL_BITS = 24;
const LARGE_BITS = 28;
/** The first ids go to a small set, because touching all the large one's pages takes a tenth of a second. */
const SMALL_IDS = 2 ** 17;

/**
 * One bit for each range of id hashes that the ledger may hold. Most papers are new, and a clear
 * bit spares their read. It starts empty, so it is only for a ledger that was empty when opened.
 */
export class WrittenIds {
  readonly #small = new Uint8Array(2 ** SMALL_BITS / 8);
  readonly #large = new Uint8Array(2 ** LARGE_BITS / 8);
  #count = 0;

  /** Notes an id hash, and tells whether it may have been noted before. */
  add(hash: number): boolean {
    const smallBit = hash >>> (32 - SMALL_BITS);
    if (this.#count++ < SMALL_IDS) return setBit(this.#small, smallBit);
    return setBit(this.#large, hash >>> (32 - LARGE_BITS)) || hasBit(this.#small, smallBit);
  }
}

function hasBit(bits: Uint8Array, bit: number): boolean {
  return (bits[bit >> 3]! & (1 << (bit & 7))) !== 0;
}

/** Tells whether it was set already. */
function setBit(bits: Uint8Array, bit: number): boolean {
  const wasSet = hasBit(bits, bit);
  bits[bit >> 3]! |= 1 << (bit & 7);
  return wasSet;
}
