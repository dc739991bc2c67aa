import { writeText } from "./text/utf8.js";

const C1 = 0xcc9e2d51 | 0;
const C2 = 0x1b873593;
const BLOCK = 4;

/** Bytes to hash. A spare block at the end lets the hash read its tail in one step. */
export class HashBuffer {
  readonly bytes: Buffer;
  readonly #view: DataView;

  constructor(size: number) {
    const memory = new ArrayBuffer(size + BLOCK);
    this.bytes = Buffer.from(memory, 0, size);
    this.#view = new DataView(memory);
  }

  /** MurmurHash3 x86 32-bit of `bytes[start..end)`, as a signed integer. */
  hash(start: number, end: number, seed: number): number {
    const view = this.#view;
    let hash = seed | 0;
    let at = start;
    for (; at + BLOCK <= end; at += BLOCK) {
      hash ^= scramble(view.getInt32(at, true));
      hash = (hash << 13) | (hash >>> 19);
      hash = (Math.imul(hash, 5) + (0xe6546b64 | 0)) | 0;
    }
    const tail = view.getInt32(at, true) & ~(-1 << (8 * (end - at)));
    return mix32(hash ^ scramble(tail) ^ (end - start)) | 0;
  }
}

function scramble(block: number): number {
  const product = Math.imul(block, C1);
  return Math.imul((product << 15) | (product >>> 17), C2);
}

/** MurmurHash3's finaliser: a one-to-one mixing of 32 bits. */
export function mix32(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x85ebca6b | 0);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35 | 0);
  return (hash ^ (hash >>> 16)) >>> 0;
}

const scratch = new HashBuffer(16_384);

/** MurmurHash3 of a text's UTF-8 bytes, unsigned. */
export function murmur3Text(text: string, seed = 0): number {
  const mostBytes = 3 * text.length;
  const buffer = mostBytes <= scratch.bytes.length ? scratch : new HashBuffer(mostBytes);
  return buffer.hash(0, writeText(text, buffer.bytes, 0), seed) >>> 0;
}
