import { cleanText } from "../../../shared/text/clean.js";
import { normalise } from "../../../shared/text/normalise.js";
import { STOP_WORDS } from "../../../shared/text/stop-words.js";
import { Kernel } from "../../../shared/wasm.js";

/** The address of a list of words in the kernel. */
export type Words = number;

/** See the files in `kernel`. */
interface Functions {
  allocateText(bytes: number): number;
  scan(text: number, length: number, isNormal: number): Words;
  makeStopTable(stopWords: Words, seed: number): number;
  keepContentWords(words: Words, table: number): void;
  countOf(words: Words): number;
  startOf(words: Words, word: number): number;
  endOf(words: Words, word: number): number;
  hashOf(words: Words, word: number): number;

  startPaper(indexLength: number, hashBits: number): void;
  startKind(kind: number): void;
  addWords(words: Words): void;
  addPhrase(words: Words): void;
  addBigrams(words: Words): void;
  addStems(words: Words): void;
  startAuthors(): void;
  takeAuthor(words: Words): number;
  addAuthors(): void;
  addPairs(): void;
  featuresAt(): number;
  sourcesAt(): number;
}

const NOT_PLAIN = 0;
/** Up to this length, a loop copies text sooner than a call into Node does. */
const SHORT_TEXT = 24;

/** Splits and hashes text as UTF-8 bytes, making no string for any word. */
class TextKernel extends Kernel<Functions> {
  readonly #stopTables: number[] = [];
  #firstFree: number;

  constructor() {
    super("services/ingest/features");
    this.#firstFree = this.call.allocate(0);
  }

  clear(): void {
    this.call.releaseFrom(this.#firstFree);
  }

  words(text: string): Words {
    const at = this.call.allocateText(3 * text.length);
    const length = this.#write(text, at);
    const words = this.call.scan(at, length, 0);
    if (words !== NOT_PLAIN) return words;
    // Most such text is ASCII with some mathematics in it, and stays as it is.
    if (length === text.length && cleanText(text) === text) return this.call.scan(at, length, 1);
    const normal = normalise(text);
    const normalAt = this.call.allocateText(3 * normal.length);
    return this.call.scan(normalAt, this.#write(normal, normalAt), 1);
  }

  /** The words that carry meaning, hashed as features of `kind`. */
  contentWords(text: string, kind: number): Words {
    const words = this.words(text);
    this.call.keepContentWords(words, this.#stopTables[kind] ?? this.#makeStopTable(kind));
    return words;
  }

  textOf(words: Words, word: number): string {
    return this.bytes.toString(
      "utf8",
      this.call.startOf(words, word),
      this.call.endOf(words, word),
    );
  }

  /** Gives the number of bytes. */
  #write(text: string, at: number): number {
    const isCopied = text.length <= SHORT_TEXT && copyAscii(text, this.bytes, at);
    return isCopied ? text.length : this.bytes.write(text, at);
  }

  #makeStopTable(kind: number): number {
    const table = this.call.makeStopTable(this.words([...STOP_WORDS].join(" ")), kind + 1);
    this.#stopTables[kind] = table;
    this.#firstFree = this.call.allocate(0);
    return table;
  }
}

function copyAscii(text: string, bytes: Uint8Array, at: number): boolean {
  let allBits = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    bytes[at + i] = code;
    allBits |= code;
  }
  return allBits < 0x80;
}

export type { TextKernel };

let kernel: TextKernel | undefined;

/** This thread's kernel, cleared. Finish with it before anything else can ask for it. */
export function textKernel(): TextKernel {
  if (!kernel || kernel.isBloated) kernel = new TextKernel();
  kernel.clear();
  return kernel;
}
