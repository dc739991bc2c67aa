import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { type Format, seal, unseal } from "../../envelope.js";
import { messageOf, PapersortError, systemCodeOf } from "../../errors.js";
import { KINDS, type Kind, kindNumber } from "../../features.js";
import { murmur3Text } from "../../murmur.js";
import { packageFile } from "../../package-file.js";
import { SLOTS } from "./layout.js";
import { VectorKernel } from "./vector-kernel.js";

export const MEANING_VERSION = 1;
export const DIMENSIONS = 128;

/** The kinds whose features are single words. */
const WORD_KINDS: readonly Kind[] = ["keyword", "abstract", "venue-word"];
/** By kind, which part of the hashes and of the indexes it has, or -1. */
export const PLACE_OF_KIND = Int8Array.from(KINDS, (kind) => WORD_KINDS.indexOf(kind));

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
const CACHE_LINE = 64;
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
  /** It holds the table. */
  readonly kernel: VectorKernel;
  readonly #vectorsAt: number;
  readonly #hashesAt: number;

  /** `bytes` are copied, unless they lie in `kernel` already. `what` names them in errors. */
  constructor(bytes: Uint8Array, what: string, kernel = new VectorKernel()) {
    const { words } = unsealTable(bytes, what);
    const start = bytes.buffer === kernel.bytes.buffer ? bytes.byteOffset : kernel.put(bytes);
    this.words = words;
    this.kernel = kernel;
    this.#vectorsAt = start + VECTORS_AT;
    this.#hashesAt = this.#vectorsAt + words * (DIMENSIONS + 4);
    const indexesAt = this.#hashesAt + 4 * WORD_KINDS.length * words;
    kernel.call.setTable(words, this.#vectorsAt, this.#hashesAt, indexesAt);
  }

  /** `DIMENSIONS` bytes a word. Like `scales`, it holds until the kernel next allocates. */
  get vectors(): Int8Array {
    return new Int8Array(this.kernel.bytes.buffer, this.#vectorsAt, this.words * DIMENSIONS);
  }

  /** A word's vector is its bytes times its scale. */
  get scales(): Float32Array {
    const end = this.#hashesAt >> 2;
    return this.kernel.floats.subarray(end - this.words, end);
  }

  /** The row of the word with this full 32-bit hash, or -1. Kinds that are not words give -1. */
  wordOf(kind: number, hash: number): number {
    const place = PLACE_OF_KIND[kind]!;
    return place < 0 ? -1 : this.kernel.call.wordOf(place, hash | 0);
  }

  /** The word's feature hash, unsigned, as a keyword, a word of an abstract or a venue's word. */
  hashOf(word: number, kind: number): number {
    return this.kernel.unsigned[(this.#hashesAt >> 2) + PLACE_OF_KIND[kind]! * this.words + word]!;
  }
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

function readInto(kernel: VectorKernel, path: string): Buffer {
  const file = openSync(path, "r");
  try {
    const { size } = fstatSync(file);
    // Each vector then takes two lines of the processor's cache, and not three.
    const start = (kernel.call.allocate(size + CACHE_LINE) + CACHE_LINE - 1) & -CACHE_LINE;
    let end = start;
    for (let read = -1; read !== 0; end += read) {
      read = readSync(file, kernel.bytes, end, start + size - end, null);
    }
    return kernel.bytes.subarray(start, end);
  } finally {
    closeSync(file);
  }
}

export function readMeaningTable(path: string): MeaningTable {
  const kernel = new VectorKernel();
  let bytes: Buffer;
  try {
    bytes = readInto(kernel, path);
  } catch (error) {
    const trouble =
      systemCodeOf(error) === "ENOENT" ? "is missing" : `cannot be read (${messageOf(error)})`;
    const message = `The meaning table ${path} ${trouble}; ${REMEDY}.`;
    throw new PapersortError("damaged", message, { cause: error });
  }
  return new MeaningTable(bytes, `The meaning table ${path}`, kernel);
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
