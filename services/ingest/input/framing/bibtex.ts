import {
  BACKSLASH,
  CLOSE_BRACE,
  COMMA,
  type Emit,
  type Framer,
  LINE_FEED,
  lineEnd,
  NEED_MORE,
  OPEN_BRACE,
  QUOTE,
  SPACE,
  TAB,
} from "./framer.js";

const AT = 0x40;
const PERCENT = 0x25;
const CLOSE_PARENTHESIS = 0x29;
const OPENING_BYTES = 128;
/** `@article{`, and before a key also Mendeley's `@book_section{` and EndNote's `@Journal Article{`. */
const OPENING =
  /^@[ \t]*(?:[a-z]{1,30}[ \t]*[{(]|[a-z][\w-]{0,40}\s*\{|[\p{L}\d /_-]{0,40}\{(?=[^\n{}]*,))/iu;
const STRAY_TITLE = /^title[ \t]*=[ \t]*[{"]/i;
const FIELD_AFTER_COMMA = /^,\s*[a-z][\w -]{0,40}=/i;

const isLetter = (byte = 0) => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
const ahead = (bytes: Buffer, at: number) => bytes.toString("latin1", at, at + OPENING_BYTES);

/** The length of the `@article{` at an offset, or 0 if that is not what stands there. */
function openingLength(bytes: Buffer, at: number): number {
  if (bytes[at] !== AT) return 0;
  return OPENING.exec(ahead(bytes, at))?.[0].length ?? 0;
}

/** Whether what stands at an offset may yet turn out otherwise, once more has come. */
function isUnsettled(bytes: Buffer, at: number, atEnd: boolean): boolean {
  return !atEnd && bytes.length - at < OPENING_BYTES && !/\n\s*\S.*\n/.test(ahead(bytes, at));
}

/** Entries of BibTeX. What stands between them is a comment, unless it gives a title. */
export const bibtexFramer: Framer = {
  scan(bytes, atEnd, emit) {
    let at = 0;
    while (at < bytes.length) {
      const next = step(bytes, at, atEnd, emit);
      if (next === NEED_MORE) break;
      at = next;
    }
    return at;
  },
};

function step(bytes: Buffer, at: number, atEnd: boolean, emit: Emit): number {
  if (bytes[at] === PERCENT) return lineEnd(bytes, at, atEnd);
  if (bytes[at] !== AT && !isLetter(bytes[at])) return at + 1;
  const length = openingLength(bytes, at);
  if (length > 0 || STRAY_TITLE.test(ahead(bytes, at))) {
    const end = length > 0 ? entryEnd(bytes, at + length, atEnd) : lineEnd(bytes, at, atEnd);
    if (end !== NEED_MORE) emit(at, end);
    return end;
  }
  if (isUnsettled(bytes, at, atEnd)) return NEED_MORE;
  let end = at + 1;
  while (isLetter(bytes[end])) end++;
  return end === bytes.length && !atEnd ? NEED_MORE : end;
}

/** An entry ends at its closing bracket or, if it is broken, where a line opens the next one. */
function entryEnd(bytes: Buffer, body: number, atEnd: boolean): number {
  const closer = bytes[body - 1] === OPEN_BRACE ? CLOSE_BRACE : CLOSE_PARENTHESIS;
  let depth = 0;
  let quoted = false;
  for (let at = body; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === closer && depth === 0 && !(quoted && closer === CLOSE_PARENTHESIS)) {
      // After a brace too many in a value, the fields go on.
      const endsValue = bytes[at - 1]! > SPACE && bytes[at - 1] !== CLOSE_BRACE;
      if (!endsValue || (bytes[at + 1] ?? COMMA) !== COMMA) return at + 1;
      if (isUnsettled(bytes, at + 1, atEnd)) return NEED_MORE;
      if (!FIELD_AFTER_COMMA.test(ahead(bytes, at + 1))) return at + 1;
    } else if (byte === OPEN_BRACE) depth++;
    else if (byte === CLOSE_BRACE) depth--;
    else if (byte === QUOTE && depth === 0 && bytes[at - 1] !== BACKSLASH) quoted = !quoted;
    else if (byte === LINE_FEED) {
      let next = at + 1;
      while (bytes[next] === SPACE || bytes[next] === TAB) next++;
      if (openingLength(bytes, next) > 0) return at;
    }
  }
  return atEnd ? bytes.length : NEED_MORE;
}
