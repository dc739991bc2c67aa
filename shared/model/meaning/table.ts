import { readFileSync } from "node:fs";
import { type Format, seal, unseal } from "../../envelope.js";
import { messageOf, PapersortError, systemCodeOf } from "../../errors.js";
import { KINDS, type Kind, kindNumber } from "../../features.js";
import { murmur3Text } from "../../murmur.js";
import { packageFile } from "../../package-file.js";

export const MEANING_VERSION = 1;
export const DIMENSIONS = 128;

/** The kinds whose features are single words. */
const WORD_KINDS: readonly Kind[] = ["keyword", "abstract", "venue-word"];
const PLACE_OF_KIND = Int8Array.from(KINDS, (kind) => WORD_KINDS.indexOf(kind));

/**
 * A table is an envelope with the header `{"words": W}`. Its body is used where it lies:
 *
 *     | zeros up to byte 64 of the file | vectors: i8 × W × 128 | scales: f32 × W |
 *     | hashes: u32 × 3 × W | indexes: u32 × 3 × 2^17 |
 *
 * Rows go from the commonest word to the rarest. Hashes and indexes have a part for each of
 * `WORD_KINDS`. An index is probed in order, from the slot that the hash's low 17 bits name:
 *
 *     | the hash's high 15 bits | row + 1: 17 bits |      or 0 in an empty slot
 */
const FORMAT: Format = { magic: "PSMT", version: MEANING_VERSION };
const VECTORS_AT = 64;
const SLOTS = 1 << 17;
const LOW_BITS = SLOTS - 1;

/** Past this, an index is too full to search quickly. */
export const MOST_WORDS = 100_000;

const REMEDY = "reinstall papersort";

interface Header {
  words: number;
}

/** A vector for each word that it knows, found by the word's feature hash. */
export class MeaningTable {
  readonly version = MEANING_VERSION;
  readonly words: number;
  /** `DIMENSIONS` bytes a word. */
  readonly vectors: Int8Array;
  /** A word's vector is its bytes times its scale. */
  readonly scales: Float32Array;
  readonly #hashes: Int32Array;
  readonly #indexes: Int32Array;

  /** `bytes` must start at a multiple of four in their buffer. `what` names them in errors. */
  constructor(bytes: Uint8Array, what: string) {
    const { words } = unsealTable(bytes, what);
    const { buffer } = bytes;
    this.words = words;
    this.vectors = new Int8Array(buffer, bytes.byteOffset + VECTORS_AT, words * DIMENSIONS);
    this.scales = new Float32Array(buffer, endOf(this.vectors), words);
    this.#hashes = new Int32Array(buffer, endOf(this.scales), WORD_KINDS.length * words);
    this.#indexes = new Int32Array(buffer, endOf(this.#hashes), WORD_KINDS.length * SLOTS);
  }

  /** The row of the word with this full 32-bit hash, or -1. Kinds that are not words give -1. */
  wordOf(kind: number, hash: number): number {
    const place = PLACE_OF_KIND[kind]!;
    if (place < 0) return -1;
    for (let slot = hash & LOW_BITS; ; slot = (slot + 1) & LOW_BITS) {
      const entry = this.#indexes[place * SLOTS + slot]!;
      if (entry === 0) return -1;
      if (((entry ^ hash) & ~LOW_BITS) !== 0) continue;
      const word = (entry & LOW_BITS) - 1;
      if (this.#hashes[place * this.words + word] === (hash | 0)) return word;
    }
  }

  /** The word's feature hash, unsigned, as a keyword, a word of an abstract or a venue's word. */
  hashOf(word: number, kind: number): number {
    return this.#hashes[PLACE_OF_KIND[kind]! * this.words + word]! >>> 0;
  }
}

function endOf(view: ArrayBufferView): number {
  return view.byteOffset + view.byteLength;
}

function unsealTable(bytes: Uint8Array, what: string): Header {
  try {
    return unseal<Header>(FORMAT, bytes, what, REMEDY).header;
  } catch (error) {
    // The file's name gives its version, so an upgrade would not mend another one inside it.
    if (!(error instanceof PapersortError) || error.code !== "version") throw error;
    throw new PapersortError("version", `${what} holds another version; ${REMEDY}.`);
  }
}

export function readMeaningTable(path: string): MeaningTable {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const trouble =
      systemCodeOf(error) === "ENOENT" ? "is missing" : `cannot be read (${messageOf(error)})`;
    const message = `The meaning table ${path} ${trouble}; ${REMEDY}.`;
    throw new PapersortError("damaged", message, { cause: error });
  }
  return new MeaningTable(bytes, `The meaning table ${path}`);
}

let shipped: MeaningTable | undefined;

/** The table that ships in the package, read once a thread. */
export function meaningTable(version = MEANING_VERSION): MeaningTable {
  if (version !== MEANING_VERSION) {
    throw new PapersortError(
      "version",
      `Version ${version} of the meaning table is needed, and this papersort has version ${MEANING_VERSION}; ${REMEDY} at its newest release.`,
    );
  }
  shipped ??= readMeaningTable(packageFile(`models/meaning-${version}.table`));
  return shipped;
}

/** The feature hash of a word that is already cleaned and folded. */
export function hashOfWord(word: string, kind: number): number {
  return murmur3Text(word, kind + 1);
}

/** A word's feature hash in each of the kinds that a table indexes. */
export function hashesOfWord(word: string): number[] {
  return WORD_KINDS.map((kind) => hashOfWord(word, kindNumber(kind)));
}

/** At most `MOST_WORDS` words, commonest first, no two of which share a hash in one kind. */
export function encodeMeaningTable(words: readonly string[], vectors: Float32Array): Buffer {
  const bytes = new Int8Array(vectors.length);
  const scales = new Float32Array(words.length);
  const hashes = new Int32Array(WORD_KINDS.length * words.length);
  const indexes = new Int32Array(WORD_KINDS.length * SLOTS);
  for (const [row, word] of words.entries()) {
    const vector = vectors.subarray(row * DIMENSIONS, (row + 1) * DIMENSIONS);
    const scale = Math.max(...vector.map(Math.abs)) / 127;
    scales[row] = scale;
    bytes.set(
      vector.map((value) => Math.round(value / scale)),
      row * DIMENSIONS,
    );
    for (const [place, hash] of hashesOfWord(word).entries()) {
      hashes[place * words.length + row] = hash;
      let slot = hash & LOW_BITS;
      while (indexes[place * SLOTS + slot] !== 0) slot = (slot + 1) & LOW_BITS;
      indexes[place * SLOTS + slot] = (hash & ~LOW_BITS) | (row + 1);
    }
  }
  const header: Header = { words: words.length };
  const padding = new Uint8Array(VECTORS_AT - seal(FORMAT, header, []).length);
  const parts = [bytes, scales, hashes, indexes].map(({ buffer }) => new Uint8Array(buffer));
  return seal(FORMAT, header, [padding, ...parts]);
}
