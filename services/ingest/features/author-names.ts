import { HashBuffer } from "../../../shared/murmur.js";
import { cleanText } from "../../../shared/text/clean.js";
import type { FeatureBuilder } from "./feature-builder.js";
import type { WordScanner } from "./word-scanner.js";

/** Collaborations list thousands of names, and pairs grow with the square. */
const MAX_AUTHORS = 50;
const MAX_PAIRED_AUTHORS = 10;
const MAX_NAME_BYTES = 256;
const PAIR_SEPARATOR = "+".charCodeAt(0);
const SUFFIX = /^\s*(?:jr|sr|ii|iii|iv)\.?\s*$/i;

/** Turns "Last, First" and "Last, Jr., First" into "First Last Jr.". */
export function givenNameFirst(name: string): string {
  if (!name.includes(",")) return name;
  const [family = "", ...others] = cleanText(name).split(",");
  const suffixes = others.filter((part) => SUFFIX.test(part));
  const given = others.filter((part) => !SUFFIX.test(part));
  return [...given, family, ...suffixes].join(" ");
}

/** One paper's author names, folded, as bytes. */
export class AuthorNames {
  readonly #names = new HashBuffer(MAX_AUTHORS * MAX_NAME_BYTES);
  readonly #starts = new Int32Array(MAX_AUTHORS + 1);
  readonly #pair = new HashBuffer(2 * MAX_NAME_BYTES + 1);
  #count = 0;

  read(authors: readonly string[], scanner: WordScanner): void {
    this.#count = 0;
    for (const author of authors) {
      scanner.scan(givenNameFirst(author));
      if (scanner.length === 0) continue;
      const length = Math.min(scanner.length, MAX_NAME_BYTES);
      const end = copy(scanner.buffer, 0, length, this.#names, this.#starts[this.#count]!);
      this.#starts[++this.#count] = end;
      if (this.#count === MAX_AUTHORS) return;
    }
  }

  addNames(builder: FeatureBuilder): void {
    for (let i = 0; i < this.#count; i++) {
      builder.add(this.#names, this.#starts[i]!, this.#starts[i + 1]!);
    }
  }

  addPairs(builder: FeatureBuilder): void {
    const count = Math.min(this.#count, MAX_PAIRED_AUTHORS);
    for (let a = 0; a < count; a++) {
      for (let b = a + 1; b < count; b++) {
        const order = this.#compare(a, b);
        if (order === 0) continue;
        const middle = this.#copyToPair(order < 0 ? a : b, 0);
        this.#pair.bytes[middle] = PAIR_SEPARATOR;
        builder.add(this.#pair, 0, this.#copyToPair(order < 0 ? b : a, middle + 1));
      }
    }
  }

  #copyToPair(author: number, at: number): number {
    return copy(this.#names, this.#starts[author]!, this.#starts[author + 1]!, this.#pair, at);
  }

  #compare(a: number, b: number): number {
    const starts = this.#starts;
    const { bytes } = this.#names;
    const lengthA = starts[a + 1]! - starts[a]!;
    const lengthB = starts[b + 1]! - starts[b]!;
    for (let i = 0; i < Math.min(lengthA, lengthB); i++) {
      const difference = bytes[starts[a]! + i]! - bytes[starts[b]! + i]!;
      if (difference !== 0) return difference;
    }
    return lengthA - lengthB;
  }
}

/** For a few bytes, a loop is several times faster than Buffer's `copy`. Gives the end in `to`. */
function copy(from: HashBuffer, start: number, end: number, to: HashBuffer, at: number): number {
  const source = from.bytes;
  const target = to.bytes;
  for (let i = start; i < end; i++) target[at + i - start] = source[i]!;
  return at + end - start;
}
