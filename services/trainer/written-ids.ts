const BITS = 28;

/**
 * One bit for each range of id hashes that the ledger may hold. Most papers are new, and a clear
 * bit spares their read. It starts empty, so it is only for a ledger that was empty when opened.
 */
export class WrittenIds {
  readonly #bits = new Uint8Array(2 ** BITS / 8);

  /** Notes an id hash, and tells whether it may have been noted before. */
  add(hash: number): boolean {
    const bit = hash >>> (32 - BITS);
    const before = this.#bits[bit >> 3]!;
    this.#bits[bit >> 3] = before | (1 << (bit & 7));
    return (before & (1 << (bit & 7))) !== 0;
  }
}
