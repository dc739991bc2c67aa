import { type JsonParser, ROOT } from "../json/parser.js";
import * as Tape from "../json/tape.js";
import { isArxivId } from "./ids.js";

/** In place of a field that is missing or null. */
export const ABSENT = 0;

const NEXT = Tape.ENTRY_LENGTH;

/** All that a plain record may have: the keys of both shapes, of our own, and of arXiv's. */
const SHARED_KEYS = ["id", "title", "abstract", "authors"] as const;
const OWN_KEYS = ["venue", "keywords", "labels", "year", "lang"] as const;
const ARXIV_KEYS = ["authors_parsed", "journal-ref", "categories"] as const;
const UNREAD_ARXIV_KEYS = "comments created doi license report-no submitter update_date versions";

const KEYS = [...SHARED_KEYS, ...OWN_KEYS, ...ARXIV_KEYS, ...UNREAD_ARXIV_KEYS.split(" ")];
const bitsOf = (keys: readonly string[]) =>
  keys.reduce((sum, key) => sum | (1 << KEYS.indexOf(key)), 0);
const OWN_SHAPE = bitsOf([...SHARED_KEYS, ...OWN_KEYS]);
const NOT_ARXIV = bitsOf(OWN_KEYS);
const SURELY_ARXIV = bitsOf(["authors_parsed", "journal-ref"]);
const MAYBE_ARXIV = bitsOf(["categories"]);

const ID = KEYS.indexOf("id");
const TITLE = KEYS.indexOf("title");
const ABSTRACT = KEYS.indexOf("abstract");
const AUTHORS = KEYS.indexOf("authors");
const VENUE = KEYS.indexOf("venue");
const KEYWORDS = KEYS.indexOf("keywords");
const LABELS = KEYS.indexOf("labels");
const YEAR = KEYS.indexOf("year");
const LANG = KEYS.indexOf("lang");
const PARSED_AUTHORS = KEYS.indexOf("authors_parsed");
const JOURNAL = KEYS.indexOf("journal-ref");
const CATEGORIES = KEYS.indexOf("categories");

/** The places on the tape of a plain record's fields. */
export class PlainFields {
  isArxiv = false;
  id = ABSENT;
  title = ABSENT;
  abstract = ABSENT;
  /** A list of names, or of lists that start with a family name and given names. */
  authors = ABSENT;
  venue = ABSENT;
  keywords = ABSENT;
  labels = ABSENT;
  readonly #json: JsonParser;
  readonly #places = new Int32Array(KEYS.length);
  /** The keys of a file's records nearly always come in one order. */
  readonly #lastKeys: string[] = [];
  readonly #lastNumbers: number[] = [];
  /** A bit for each key that the record has. */
  #present = 0;

  constructor(json: JsonParser) {
    this.#json = json;
  }

  /** Tells whether the record that was parsed last has only the usual keys, with their usual types. */
  find(): boolean {
    if (!this.#findKeys()) return false;
    const places = this.#places;
    const isArxiv = (this.#present & ~OWN_SHAPE) !== 0;
    if (isArxiv && this.#present & NOT_ARXIV) return false;
    const parsed = places[PARSED_AUTHORS]!;
    this.isArxiv = isArxiv;
    this.id = places[ID]!;
    this.title = places[TITLE]!;
    this.abstract = places[ABSTRACT]!;
    this.authors = parsed || places[AUTHORS]!;
    this.venue = places[isArxiv ? JOURNAL : VENUE]!;
    this.keywords = places[KEYWORDS]!;
    this.labels = places[isArxiv ? CATEGORIES : LABELS]!;
    return (
      this.#isText(this.id) &&
      this.#isText(this.title) &&
      this.#mayBeText(this.abstract) &&
      this.#mayBeText(this.venue) &&
      this.#mayBeText(places[LANG]!) &&
      this.#mayBeText(places[CATEGORIES]!) &&
      (places[YEAR] === ABSENT || this.#json.tape[places[YEAR]!] === Tape.SMALL_INTEGER) &&
      this.#mayBeTexts(this.keywords) &&
      (parsed === ABSENT ? this.#mayBeTexts(this.authors) : this.#isPartedNames(parsed))
    );
  }

  /** Some of arXiv's keys prove nothing without one of its ids. */
  fitsId(id: string): boolean {
    if (!this.isArxiv || this.#present & SURELY_ARXIV) return true;
    return (this.#present & MAYBE_ARXIV) !== 0 && isArxivId(id);
  }

  #findKeys(): boolean {
    const json = this.#json;
    const places = this.#places;
    let present = 0;
    for (let number = 0; number < places.length; number++) places[number] = ABSENT;
    const end = json.after(ROOT);
    for (let key = ROOT + NEXT, i = 0; key < end; key = json.after(key + NEXT), i++) {
      const name = json.keyAt(key);
      if (name !== this.#lastKeys[i]) {
        this.#lastKeys[i] = name;
        this.#lastNumbers[i] = KEYS.indexOf(name);
      }
      const number = this.#lastNumbers[i]!;
      if (number < 0) return false;
      places[number] = json.tape[key + NEXT] === Tape.NULL ? ABSENT : key + NEXT;
      present |= 1 << number;
    }
    this.#present = present;
    return true;
  }

  #isText(at: number): boolean {
    return this.#json.tape[at]! <= Tape.UTF8_TEXT;
  }

  #mayBeText(at: number): boolean {
    return at === ABSENT || this.#isText(at);
  }

  #mayBeTexts(list: number): boolean {
    if (list === ABSENT) return true;
    const json = this.#json;
    if (json.tape[list] !== Tape.ARRAY) return false;
    for (let at = list + NEXT; at < json.after(list); at += NEXT) {
      if (!this.#isText(at)) return false;
    }
    return true;
  }

  #isPartedNames(list: number): boolean {
    const json = this.#json;
    const { tape } = json;
    if (tape[list] !== Tape.ARRAY || tape[list + 1] === 0) return false;
    for (let name = list + NEXT; name < json.after(list); name = json.after(name)) {
      if (tape[name] !== Tape.ARRAY || tape[name + 1]! < 2) return false;
      if (!this.#isText(name + NEXT) || !this.#isText(name + 2 * NEXT)) return false;
    }
    return true;
  }
}
