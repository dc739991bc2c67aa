import {
  BACKSLASH,
  CLOSE_BRACE,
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
const OPENING = /^@[ \t]*[a-z]{1,30}[ \t]*[{(]/i;
const OPENING_BYTES = 64;

/** The length of the `@article{` at an offset, or 0 if that is not what stands there. */
function openingLength(bytes: Buffer, at: number): number {
  if (bytes[at] !== AT) return 0;
  return OPENING.exec(bytes.toString("latin1", at, at + OPENING_BYTES))?.[0].length ?? 0;
}

/** Entries of BibTeX. Whatever stands between them is a comment. */
export const bibtexFramer: Framer = {
  scan(bytes, atEnd, emit) {
    let at = 0;
    while (at < bytes.length) {
      let next = at + 1;
      if (bytes[at] === PERCENT) next = lineEnd(bytes, at, atEnd);
      else if (bytes[at] === AT) {
        const length = openingLength(bytes, at);
        if (length > 0) {
          next = entryEnd(bytes, at + length, atEnd);
          if (next !== NEED_MORE) emit(at, next);
        } else if (!atEnd && bytes.length - at < OPENING_BYTES && !bytes.includes(LINE_FEED, at)) {
          next = NEED_MORE;
        }
      }
      if (next === NEED_MORE) break;
      at = next;
    }
    return at;
  },
};

/** An entry ends at its closing bracket or, if it is broken, where a line opens the next one. */
function entryEnd(bytes: Buffer, body: number, atEnd: boolean): number {
  const closer = bytes[body - 1] === OPEN_BRACE ? CLOSE_BRACE : CLOSE_PARENTHESIS;
  let depth = 0;
  let quoted = false;
  for (let at = body; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === closer && depth === 0 && !(quoted && closer === CLOSE_PARENTHESIS)) return at + 1;
    if (byte === OPEN_BRACE) depth++;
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
