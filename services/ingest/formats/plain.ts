import type { Features } from "../../../shared/features.js";
import { givenNameFirst } from "../features/author-names.js";
import type { Featurizer } from "../features/featurizer.js";
import { NO_WORDS, type TextKernel, textKernel, type Words } from "../features/text-kernel.js";
import { MAX_ID_LENGTH } from "../input/limits.js";
import type { ReadOptions } from "../input/options.js";
import { jsonParser } from "../json/parser.js";
import * as Tape from "../json/tape.js";
import type { Outcome } from "../outcome.js";
import { ownKeywords } from "./annotations.js";
import { journalOf } from "./arxiv.js";
import { normaliseId } from "./ids.js";
import { namesAnyField } from "./named.js";
import { ABSENT, PlainFields } from "./plain-fields.js";
import { type Labelling, PlainLabels } from "./plain-labels.js";

const NEXT = Tape.ENTRY_LENGTH;

/**
 * A short cut for those who want only a paper's id, title, labels and features. It takes records in
 * which nothing is out of the ordinary, and hashes their texts without making objects and strings of
 * them, which saves up to a third. `readRecord` reads all others, and a test holds the two together.
 */
export class PlainReader {
  readonly #featurizer: Featurizer;
  readonly #options: ReadOptions;
  readonly #json = jsonParser();
  readonly #fields = new PlainFields(this.#json);
  readonly #labels: PlainLabels;
  /** Added to a text's address on the tape, this gives that of its copy in the text kernel. */
  #shift = 0;

  /** Gives none under options that change how records are read. */
  static of(featurizer: Featurizer, options: ReadOptions): PlainReader | undefined {
    return namesAnyField(options) || options.lang
      ? undefined
      : new PlainReader(featurizer, options);
  }

  private constructor(featurizer: Featurizer, options: ReadOptions) {
    this.#featurizer = featurizer;
    this.#options = options;
    this.#labels = new PlainLabels(options);
  }

  /** Reads the record that was parsed last, if it is plain. */
  read(): Outcome | undefined {
    const json = this.#json;
    const fields = this.#fields;
    if (!fields.find()) return undefined;
    const id = json.textAt(fields.id);
    const title = json.textAt(fields.title).trim();
    if (!title || !id.trim() || id.length > MAX_ID_LENGTH) return undefined;
    const labelling = fields.fitsId(id) && this.#labelling();
    if (!labelling) return undefined;
    const paper = { id: normaliseId(id, this.#options), title, labels: labelling.labels?.slice() };
    return { type: "paper", paper, crossLists: labelling.crossLists, features: this.#features() };
  }

  #labelling(): Labelling | undefined {
    const { labels: at, isArxiv } = this.#fields;
    if (isArxiv) return this.#labels.ofCategories(at === ABSENT ? "" : this.#json.textAt(at));
    return this.#labels.ofLabels(at === ABSENT ? null : this.#json.valueAt(at));
  }

  #features(): Features {
    const json = this.#json;
    const featurizer = this.#featurizer;
    const { title, abstract, keywords } = this.#fields;
    const kernel = textKernel();
    const { texts } = json;
    const copy = kernel.call.allocate(texts.length);
    kernel.bytes.set(texts, copy);
    this.#shift = copy - json.textsAt;

    featurizer.start(kernel, this.#wordsAt(kernel, title));
    if (keywords !== ABSENT) {
      const listed = (json.valueAt(keywords) as string[]).map((keyword) => keyword.trim());
      for (const keyword of ownKeywords(listed) ?? []) {
        kernel.call.takeKeyword(kernel.words(keyword));
      }
    }
    this.#takeAuthors(kernel);
    const abstractWords = this.#wordsAt(kernel, featurizer.readsAbstracts ? abstract : ABSENT);
    return featurizer.finish(kernel, abstractWords, this.#venueWords(kernel));
  }

  #wordsAt(kernel: TextKernel, at: number): Words {
    if (at === ABSENT) return NO_WORDS;
    const { tape } = this.#json;
    const words = kernel.call.scanCopy(tape[at + 1]! + this.#shift, tape[at + 2]! + this.#shift);
    return words === NO_WORDS ? kernel.words(this.#json.textAt(at).trim()) : words;
  }

  #venueWords(kernel: TextKernel): Words {
    const { venue, isArxiv } = this.#fields;
    if (!isArxiv || venue === ABSENT) return this.#wordsAt(kernel, venue);
    return kernel.words(journalOf(this.#json.textAt(venue).trim())!.trim());
  }

  #takeAuthors(kernel: TextKernel): void {
    const json = this.#json;
    const { authors } = this.#fields;
    if (authors === ABSENT) return;
    for (let at = authors + NEXT, end = json.after(authors); at < end; at = json.after(at)) {
      const isParted = json.tape[at] === Tape.ARRAY;
      const words = isParted
        ? this.#nameWords(kernel, at + 2 * NEXT, at + NEXT)
        : this.#nameWords(kernel, at, ABSENT);
      if (!kernel.call.takeAuthor(words)) return;
    }
  }

  #nameWords(kernel: TextKernel, given: number, family: number): Words {
    const json = this.#json;
    const { tape } = json;
    const shift = this.#shift;
    const words = kernel.call.scanName(
      tape[given + 1]! + shift,
      tape[given + 2]! + shift,
      family === ABSENT ? 0 : tape[family + 1]! + shift,
      family === ABSENT ? 0 : tape[family + 2]! + shift,
    );
    if (words !== NO_WORDS) return words;
    const first = json.textAt(given).trim();
    const name = family === ABSENT ? first : `${first} ${json.textAt(family).trim()}`.trim();
    return kernel.words(givenNameFirst(name));
  }
}
