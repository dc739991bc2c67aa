export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const TAB = 0x09;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const BACKSLASH = 0x5c;
export const OPEN_BRACKET = 0x5b;
export const CLOSE_BRACKET = 0x5d;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;

/** Returned in place of an offset when the bytes so far do not settle it. */
export const NEED_MORE = -1;

export type Emit = (start: number, end: number) => void;

/** Finds where records begin and end. The result never depends on how the bytes were cut up. */
export interface Framer {
  /**
   * Emits each whole record, and returns how many bytes it is done with. The next call gets
   * the others again, followed by more.
   */
  scan(bytes: Buffer, atEnd: boolean, emit: Emit): number;
  /** After the last scan: whether the input stopped inside a structure that holds records. */
  cutShort?(): boolean;
}

/** The offset of the line feed that ends the line, or of the end of the input. */
export function lineEnd(bytes: Buffer, from: number, atEnd: boolean): number {
  const end = bytes.indexOf(LINE_FEED, from);
  if (end >= 0) return end;
  return atEnd ? bytes.length : NEED_MORE;
}

/** A framer of records that end at line ends: `recordEnd` says at which. */
export function framerOfLines(recordEnd: typeof lineEnd = lineEnd): Framer {
  return {
    scan(bytes, atEnd, emit) {
      let start = 0;
      while (start < bytes.length) {
        const end = recordEnd(bytes, start, atEnd);
        if (end === NEED_MORE) return start;
        if (end > start) emit(start, end);
        start = end + 1;
      }
      return bytes.length;
    },
  };
}

export function countByte(bytes: Buffer, byte: number, start: number, end: number): number {
  const range = bytes.subarray(start, end);
  let count = 0;
  for (let at = range.indexOf(byte); at >= 0; at = range.indexOf(byte, at + 1)) count++;
  return count;
}
