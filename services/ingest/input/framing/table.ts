import { MAX_MULTILINE_CELL_BYTES } from "../limits.js";
import {
  countByte,
  type Framer,
  framerOfLines,
  LINE_FEED,
  lineEnd,
  NEED_MORE,
  QUOTE,
  SPACE,
  TAB,
} from "./framer.js";

const STRAY = -2;

/**
 * Rows of a table. A row runs over a line end only inside a cell that is properly quoted, so a
 * stray quote or a line cut short costs that one line and not the rest of the file. `added`
 * counts the columns that `annotate` put after the user's.
 */
export function tableFramer(delimiter: number, columns: number, added = 0): Framer {
  const isPadding = (byte = 0xff) => byte <= SPACE && byte !== delimiter && byte !== LINE_FEED;

  /** The offset of the delimiter or line end after the cell whose quote opens at `open`. */
  function quotedCellEnd(bytes: Buffer, open: number, limit: number, atEnd: boolean): number {
    let at = open + 1;
    for (;;) {
      const quote = bytes.indexOf(QUOTE, at);
      if (quote < 0) return atEnd || bytes.length > limit ? STRAY : NEED_MORE;
      if (quote >= limit) return STRAY;
      at = quote + 1;
      if (bytes[at] !== QUOTE) break;
      at++;
    }
    while (isPadding(bytes[at])) at++;
    if (at === bytes.length) return atEnd ? at : NEED_MORE;
    return bytes[at] === delimiter || bytes[at] === LINE_FEED ? at : STRAY;
  }

  /** In unquoted TSV a title may open with a quote: two full rows running are not one cell. */
  function isOwnRow(bytes: Buffer, start: number, end: number, atEnd: boolean) {
    const cells = (from: number, to: number) => countByte(bytes, TAB, from, to) + 1;
    if (delimiter !== TAB || columns + added < 2 || cells(start, end) < columns + added)
      return false;
    let next = end + 1;
    while (bytes[next] === LINE_FEED || isPadding(bytes[next])) next++;
    const nextEnd = lineEnd(bytes, next, atEnd);
    return nextEnd === NEED_MORE ? undefined : cells(next, nextEnd) >= columns;
  }

  return framerOfLines((bytes, start, atEnd) => {
    let end = lineEnd(bytes, start, atEnd);
    if (end === NEED_MORE || !bytes.subarray(start, end).includes(QUOTE)) return end;
    const firstEnd = end;
    for (let at = start; at < end; at++) {
      while (isPadding(bytes[at])) at++;
      if (bytes[at] === QUOTE) {
        let cellEnd = quotedCellEnd(bytes, at, end + MAX_MULTILINE_CELL_BYTES, atEnd);
        if (end === firstEnd && (cellEnd === NEED_MORE || cellEnd > end)) {
          const ownRow = isOwnRow(bytes, start, end, atEnd);
          if (ownRow === undefined) return NEED_MORE;
          if (ownRow) cellEnd = STRAY;
        }
        if (cellEnd === NEED_MORE) return NEED_MORE;
        if (cellEnd > end) end = lineEnd(bytes, cellEnd, atEnd);
        if (end === NEED_MORE) return NEED_MORE;
        if (cellEnd !== STRAY) at = cellEnd;
      }
      while (at < end && bytes[at] !== delimiter) at++;
    }
    return end;
  });
}
