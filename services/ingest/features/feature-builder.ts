import { FEATURES_START, type Features, KINDS } from "../../../shared/features.js";
import type { HashBuffer } from "../../../shared/murmur.js";

const BLOCK_LENGTH = 8192;

/** A kind's hash seed. */
export function seedOf(kind: number): number {
  return kind + 1;
}

/** Collects one paper's distinct hashes, kind after kind, in arrays that are reused. */
export class FeatureBuilder {
  /** What each hash was made from, at the hash's index, if `reset` asked for it. */
  texts: string[] | undefined;
  /** Cutting a hash keeps its top bits in place, as those spread features over the count table. */
  readonly #mask: number;
  #features = new Uint32Array(1024);
  #length = FEATURES_START;
  #kind = -1;
  /** A hash set of places in `#features`. Those before the kind's start count as empty slots. */
  #seen = new Int32Array(2048);

  /** Papers share blocks of memory, since a buffer for each costs more than hashing its words. */
  #block = new Uint32Array(0);
  #blockUsed = 0;

  constructor(hashBits: number) {
    this.#mask = -1 << (32 - hashBits);
  }

  reset(withTexts: boolean): void {
    this.#length = FEATURES_START;
    this.#kind = -1;
    this.texts = withTexts ? Array(FEATURES_START).fill("") : undefined;
    if (this.#features.length > 1024) {
      this.#features = new Uint32Array(1024);
      this.#seen = new Int32Array(2048);
    }
    this.#seen.fill(0);
  }

  /** Kinds must come in ascending order. */
  startKind(kind: number): void {
    while (this.#kind < kind) this.#features[++this.#kind] = this.#length;
  }

  /** Adds a range of bytes to the current kind. */
  add(buffer: HashBuffer, start: number, end: number): void {
    const isNew = this.addHash(buffer.hash(start, end, seedOf(this.#kind)));
    if (isNew) this.texts?.push(buffer.bytes.toString("utf8", start, end));
  }

  /** Tells whether the hash is new. If so, the caller owes `texts` an entry. */
  addHash(fullHash: number): boolean {
    const hash = fullHash & this.#mask;
    const slot = this.#find(hash);
    if (this.#seen[slot]! >= this.#features[this.#kind]!) return false;
    this.#seen[slot] = this.#length;
    this.#features[this.#length++] = hash;
    if (this.#length === this.#features.length) this.#grow();
    return true;
  }

  finish(): Features {
    this.startKind(KINDS.length);
    const length = this.#length;
    if (this.#blockUsed + length > this.#block.length) {
      this.#block = new Uint32Array(Math.max(length, BLOCK_LENGTH));
      this.#blockUsed = 0;
    }
    const features = this.#block.subarray(this.#blockUsed, this.#blockUsed + length);
    this.#blockUsed += length;
    for (let i = 0; i < length; i++) features[i] = this.#features[i]!;
    return features;
  }

  #find(hash: number): number {
    const seen = this.#seen;
    const features = this.#features;
    const kindStart = features[this.#kind]!;
    let slot = hash >>> (Math.clz32(seen.length) + 1);
    while (seen[slot]! >= kindStart && (features[seen[slot]!]! | 0) !== hash) {
      slot = (slot + 1) & (seen.length - 1);
    }
    return slot;
  }

  #grow(): void {
    const features = new Uint32Array(this.#length * 2);
    features.set(this.#features);
    this.#features = features;
    this.#seen = new Int32Array(features.length * 2);
    for (let i = features[this.#kind]!; i < this.#length; i++) {
      this.#seen[this.#find(features[i]! | 0)] = i;
    }
  }
}
