import { murmur3, murmur3Text } from "../../../shared/murmur.js";
import { normalise } from "../../../shared/text/normalise.js";
import { STOP_WORDS } from "../../../shared/text/stop-words.js";

const SPACE = 0x20;

/** Each byte as it stands in a word, or 0 for a separator. */
const FOLDED = Uint8Array.from({ length: 256 }, (_, byte) => {
  if (byte >= 0x80) return byte;
  const character = String.fromCharCode(byte).toLowerCase();
  return /[a-z0-9]/.test(character) ? character.charCodeAt(0) : 0;
});

const LONGEST_STOP_WORD = Math.max(...Array.from(STOP_WORDS, (word) => word.length));
const STOP_SLOTS = 2048;

/** The stop words' hashes under one seed, so that hashing a word also settles whether to keep it. */
export class StopHashes {
  readonly #slots = new Int32Array(STOP_SLOTS);

  constructor(seed: number) {
    for (const word of STOP_WORDS) {
      const hash = murmur3Text(word, seed) | 0;
      this.#slots[this.#find(hash)] = hash;
    }
  }

  has(hash: number): boolean {
    return this.#slots[this.#find(hash | 0)] !== 0;
  }

  #find(hash: number): number {
    let slot = hash & (STOP_SLOTS - 1);
    while (this.#slots[slot] !== 0 && this.#slots[slot] !== hash) {
      slot = (slot + 1) & (STOP_SLOTS - 1);
    }
    return slot;
  }
}

/**
 * Splits text into words as UTF-8 bytes, making no string for any. After `scan`, `bytes` holds the
 * words with one space between them, so any run of words can be hashed as a phrase in place.
 * `allWords` in shared/text/words.ts is the slow form of this.
 */
export class WordScanner {
  bytes = Buffer.alloc(4096);
  /** The bytes in use. */
  length = 0;
  /** Word i lies from `starts[i]` up to the space before `starts[i + 1]`. */
  starts = new Int32Array(2048);
  count = 0;
  /** After `keepContentWords`, each word's hash. */
  hashes = new Uint32Array(2048);

  scan(text: string): void {
    const normal = normalise(text);
    this.#reserve(normal.length * 3 + 1);
    const { bytes, starts } = this;
    const end = bytes.write(normal);
    bytes[end] = SPACE;
    let count = 0;
    let length = 0;
    let wordStart = 0;
    for (let i = 0; i <= end; i++) {
      const byte = FOLDED[bytes[i]!]!;
      if (byte !== 0) {
        bytes[length++] = byte;
      } else if (length > wordStart) {
        starts[count++] = wordStart;
        bytes[length++] = SPACE;
        wordStart = length;
      }
    }
    starts[count] = length;
    this.count = count;
    this.length = Math.max(0, length - 1);
  }

  /** Drops stop words and one-letter ASCII words, and hashes the rest. */
  keepContentWords(seed: number, stopHashes: StopHashes): void {
    const { bytes, starts, hashes, count } = this;
    let kept = 0;
    let length = 0;
    for (let word = 0; word < count; word++) {
      const start = starts[word]!;
      const end = starts[word + 1]! - 1;
      if (end - start === 1) continue;
      const hash = murmur3(bytes, start, end, seed);
      if (end - start <= LONGEST_STOP_WORD && stopHashes.has(hash)) continue;
      hashes[kept] = hash;
      starts[kept++] = length;
      for (let i = start; i <= end; i++) bytes[length++] = bytes[i]!;
    }
    starts[kept] = length;
    this.count = kept;
    this.length = Math.max(0, length - 1);
  }

  /** Where word `word` ends. */
  end(word: number): number {
    return this.starts[word + 1]! - 1;
  }

  /** The place `letters` characters after `start`, or `end` if that comes first. */
  advance(start: number, end: number, letters: number): number {
    let at = start;
    for (let seen = 0; seen < letters && at < end; seen++) {
      at++;
      while (at < end && (this.bytes[at]! & 0xc0) === 0x80) at++;
    }
    return at;
  }

  #reserve(size: number): void {
    if (size <= this.bytes.length) return;
    this.bytes = Buffer.alloc(size);
    this.starts = new Int32Array(size);
    this.hashes = new Uint32Array(size);
  }
}
