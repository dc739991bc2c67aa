import type { Vocabulary } from "../../formats/xml/vocabularies.js";
import { type Emit, type Framer, NEED_MORE } from "./framer.js";

/** A comment, a CDATA section, a declaration, or a tag with its slashes and its name. */
const MARKUP =
  /<(?:!--[\s\S]*?(?:-->|$)|!\[CDATA\[[\s\S]*?(?:\]\]>|$)|(\/?)(?:[\w.-]+:)?([\w.-]+)(?=[\s/>]|$)[^<>]*(?:>|$))/g;

/**
 * The records of an XML file, found by the names of their elements. Checking them is left to the
 * parser, so a broken record costs only itself.
 */
export class XmlFramer implements Framer {
  readonly #vocabulary: Vocabulary;
  /** The name of the outermost element, while it is open. */
  #root: string | undefined;

  constructor(vocabulary: Vocabulary) {
    this.#vocabulary = vocabulary;
  }

  scan(bytes: Buffer, atEnd: boolean, emit: Emit): number {
    // In Latin-1 a character's index is its byte's.
    const text = bytes.toString("latin1");
    let at = 0;
    for (let tag = nextMarkup(text, at); tag; tag = nextMarkup(text, at)) {
      const [whole, slash, name] = tag;
      let end = tag.index + whole.length;
      if (end === text.length && !atEnd && !(name && whole.endsWith(">"))) return tag.index;
      if (slash) {
        if (name === this.#root) this.#root = undefined;
      } else if (name && this.#vocabulary.records.includes(name)) {
        if (!whole.endsWith("/>")) end = this.#recordEnd(text, end, name, atEnd);
        if (end === NEED_MORE) return tag.index;
        emit(tag.index, end);
      } else if (!whole.endsWith("/>")) this.#root ??= name;
      at = end;
    }
    const unfinished = text.lastIndexOf("<");
    return !atEnd && unfinished >= at ? unfinished : text.length;
  }

  cutShort(): boolean {
    return this.#root !== undefined;
  }

  /** A record ends at its closing tag or, if it is broken, where the next one opens. */
  #recordEnd(text: string, from: number, record: string, atEnd: boolean): number {
    const { records, nests } = this.#vocabulary;
    let depth = 1;
    let at = from;
    for (let tag = nextMarkup(text, at); tag; tag = nextMarkup(text, at)) {
      const [whole, slash, name = ""] = tag;
      at = tag.index + whole.length;
      if (!whole.endsWith(">") || whole.endsWith("/>")) continue;
      if (slash) {
        if (name === record && --depth === 0) return at;
        if (name === this.#root) return tag.index;
      } else if (records.includes(name)) {
        if (!nests) return tag.index;
        depth++;
      }
    }
    return atEnd ? text.length : NEED_MORE;
  }
}

function nextMarkup(text: string, from: number): RegExpExecArray | null {
  MARKUP.lastIndex = from;
  return MARKUP.exec(text);
}
