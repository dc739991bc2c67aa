import { HashBuffer } from "../../../shared/murmur.js";
import { normalise } from "../../../shared/text/normalise.js";
import { stopHashes } from "./stop-hashes.js";

const SPACE = 0x20;
const IN_WORD = 0x100;

/** Each byte as it stands in a word, marked `IN_WORD`, or a space for a separator. */
const FOLDED = Uint16Array.from({ length: 256 }, (_, byte) => {
  if (byte >= 0x80) return byte | IN_WORD;
  const character = String.fromCharCode(byte).toLowerCase();
  return /[a-z0-9]/.test(character) ? character.charCodeAt(0) | IN_WORD : SPACE;
});

/**
 * Splits text into words as UTF-8 bytes, making no string for any. After `scan`, the buffer holds
 * the words with one space between them, so any run of words can be hashed as a phrase in place.
 * `allWords` in shared/text/words.ts is the slow form of this.
 *
 * Word lengths and stop words cannot be predicted, so the loops count with 0 and 1 instead of
 * branching on them.
 */
export class WordScanner {
  buffer = new HashBuffer(8192);
  /** The bytes in use. */
  length = 0;
  count = 0;
  /** Word i lies from `starts[i]` up to `ends[i]`. Both are set by `keepContentWords`. */
  starts = new Int32Array(8192);
  ends = new Int32Array(8192);
  hashes = new Int32Array(8192);

  scan(text: string): void {
    const normal = normalise(text);
    this.#reserve(normal.length * 3 + 1);
    const { ends } = this;
    const { bytes } = this.buffer;
    const end = bytes.write(normal);
    bytes[end] = SPACE;
    let count = 0;
    let length = 0;
    let wasInWord = 0;
    for (let i = 0; i <= end; i++) {
      const folded = FOLDED[bytes[i]!]!;
      const isInWord = folded >> 8;
      bytes[length] = folded;
      ends[count] = length;
      count = (count + (wasInWord & ~isInWord)) | 0;
      length = (length + (wasInWord | isInWord)) | 0;
      wasInWord = isInWord;
    }
    this.count = count;
    this.length = Math.max(0, length - 1);
  }

  /** Drops stop words and one-letter ASCII words from the list, and hashes the rest. */
  keepContentWords(seed: number): void {
    const { buffer, starts, ends, hashes, count } = this;
    const stopWords = stopHashes(seed);
    let kept = 0;
    for (let word = 0, start = 0; word < count; word++) {
      const end = ends[word]!;
      const hash = buffer.hash(start, end, seed);
      starts[kept] = start;
      ends[kept] = end;
      hashes[kept] = hash;
      kept += +(end - start > 1) & +!stopWords.has(hash);
      start = end + 1;
    }
    this.count = kept;
  }

  /** Moves the kept words together again, so that neighbours can be hashed as a phrase. */
  closeGaps(): void {
    const { starts, ends } = this;
    const { bytes } = this.buffer;
    let length = 0;
    for (let word = 0; word < this.count; word++) {
      const start = starts[word]!;
      starts[word] = length;
      for (let i = start; i <= ends[word]!; i++) bytes[length++] = bytes[i]!;
      ends[word] = length - 1;
    }
    this.length = Math.max(0, length - 1);
  }

  textOf(word: number): string {
    return this.buffer.bytes.toString("utf8", this.starts[word], this.ends[word]);
  }

  /** Where a word's first `letters` characters end. */
  endOfPrefix(word: number, letters: number): number {
    const { bytes } = this.buffer;
    const end = this.ends[word]!;
    let at = this.starts[word]!;
    for (let seen = 0; seen < letters && at < end; seen++) {
      at++;
      while (at < end && (bytes[at]! & 0xc0) === 0x80) at++;
    }
    return at;
  }

  #reserve(size: number): void {
    if (size <= this.buffer.bytes.length) return;
    this.buffer = new HashBuffer(size);
    this.starts = new Int32Array(size);
    this.ends = new Int32Array(size);
    this.hashes = new Int32Array(size);
  }
}
