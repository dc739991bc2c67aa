import { option, PapersortError } from "../../shared/errors.js";

/** A JavaScript `Map` holds no more than 2^24 entries. */
const MAX_TERMS_OF_A_KIND = 16_000_000;

/** Numbers terms from 0, in the order in which they are first added. */
export class Dictionary {
  readonly kinds: number[] = [];
  readonly hashes: number[] = [];
  /** By kind. Keys are signed, which keeps them small integers to the engine. */
  readonly #numbers: Map<number, number>[] = [];

  find(kind: number, hash: number): number | undefined {
    return this.#numbers[kind]?.get(hash | 0);
  }

  add(kind: number, hash: number): number {
    const known = this.find(kind, hash);
    if (known !== undefined) return known;
    this.#numbers[kind] ??= new Map();
    if (this.#numbers[kind].size === MAX_TERMS_OF_A_KIND) {
      throw new PapersortError(
        "limit",
        `The papers have more than 16 million distinct terms of one kind; use fewer papers, ${option("without")} or ${option("hashBits")} 23.`,
      );
    }
    this.#numbers[kind].set(hash | 0, this.kinds.length);
    this.hashes.push(hash | 0);
    return this.kinds.push(kind) - 1;
  }
}
