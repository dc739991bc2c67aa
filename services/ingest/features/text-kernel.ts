import { KINDS } from "../../../shared/features.js";
import { NOT_ASCII, normalise, standsAlone } from "../../../shared/text/normalise.js";
import { STOP_WORDS } from "../../../shared/text/stop-words.js";
import { writeText } from "../../../shared/text/utf8.js";
import { Kernel } from "../../../shared/wasm.js";

/** The address of a list of words in the kernel. */
export type Words = number;

/** See the files in `kernel`. */
interface Functions {
  allocateText(bytes: number): number;
  scan(text: number, length: number, isNormal: number): Words;
  scanCopy(start: number, end: number): Words;
  scanName(given: number, givenEnd: number, family: number, familyEnd: number): Words;
  setFold(code: number, bytes: number, length: number): void;
  setStopWords(stopWords: Words, kinds: number): void;
  keepContentWords(words: Words, kind: number): void;
  countOf(words: Words): number;
  startOf(words: Words, word: number): number;
  endOf(words: Words, word: number): number;
  hashOf(words: Words, word: number): number;

  startPaper(kinds: number, hashBits: number, title: Words): void;
  takeKeyword(words: Words): void;
  takeAuthor(words: Words): number;
  finishPaper(abstract: Words, venue: Words): number;
  sourcesAt(): number;
}

/** What a scan gives for a text that it leaves to `words`, and what stands for a missing field. */
export const NO_WORDS = 0;
const LONGEST_FOLD = 3;

/** Splits and hashes text as UTF-8 bytes, making no string for any word. */
class TextKernel extends Kernel<Functions> {
  readonly #firstFree: number;
  /** By code unit: whether the kernel was offered its fold. */
  readonly #offered = new Uint8Array(2 ** 16).fill(1, 0, 0x80);

  constructor() {
    super("services/ingest/features");
    this.call.setStopWords(this.words([...STOP_WORDS].join(" ")), KINDS.length);
    this.#firstFree = this.call.allocate(0);
  }

  clear(): void {
    this.call.releaseFrom(this.#firstFree);
  }

  words(text: string): Words {
    const words = this.#scan(text, 0);
    if (words !== NO_WORDS) return words;
    if (NOT_ASCII.test(text)) this.#teachFolds(text);
    return this.#scan(normalise(text), 1);
  }

  /** The words that carry meaning, hashed as features of `kind`. */
  contentWords(text: string, kind: number): Words {
    const words = this.words(text);
    this.call.keepContentWords(words, kind);
    return words;
  }

  textOf(words: Words, word: number): string {
    return this.bytes.toString(
      "utf8",
      this.call.startOf(words, word),
      this.call.endOf(words, word),
    );
  }

  #scan(text: string, isNormal: number): Words {
    const at = this.call.allocateText(3 * text.length);
    return this.call.scan(at, writeText(text, this.bytes, at), isNormal);
  }

  #teachFolds(text: string): void {
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (this.#offered[code]) continue;
      this.#offered[code] = 1;
      const fold = normalise(text.charAt(i));
      if (!standsAlone(fold) || Buffer.byteLength(fold) > LONGEST_FOLD) continue;
      const at = this.call.allocate(LONGEST_FOLD);
      this.call.setFold(code, at, this.bytes.write(fold, at));
    }
  }
}

export type { TextKernel };

let kernel: TextKernel | undefined;

/** This thread's kernel, cleared. Finish with it before anything else can ask for it. */
export function textKernel(): TextKernel {
  if (!kernel || kernel.isBloated) kernel = new TextKernel();
  kernel.clear();
  return kernel;
}
