import { type Framer, lineEnd, NEED_MORE } from "./framer.js";

// The first alternative is a byte-order mark, left in the middle by joining two files.
const TAG = /^(?:\xef\xbb\xbf)?[ \t]*([A-Z][A-Z\d]) {1,2}-/;

/** References of RIS: from the first tagged line to `ER`, or to the next `TY` if that is missing. */
export const risFramer: Framer = {
  scan(bytes, atEnd, emit) {
    let start: number | undefined;
    let at = 0;
    while (at < bytes.length) {
      const end = lineEnd(bytes, at, atEnd);
      if (end === NEED_MORE) return start ?? at;
      const tag = TAG.exec(bytes.toString("latin1", at, Math.min(end, at + 16)))?.[1];
      if (tag === "TY" && start !== undefined) {
        emit(start, at - 1);
        start = undefined;
      }
      if (tag) start ??= at;
      if (tag === "ER") {
        emit(start!, end);
        start = undefined;
      }
      at = end + 1;
    }
    if (start !== undefined && !atEnd) return start;
    if (start !== undefined) emit(start, bytes.length);
    return bytes.length;
  },
};
