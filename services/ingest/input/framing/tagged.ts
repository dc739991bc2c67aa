import { type Dialect, splitTagged } from "../../formats/tagged/dialects.js";
import { type Framer, lineEnd, NEED_MORE } from "./framer.js";

/** Enough of a line to tell its tag. */
const TAG_BYTES = 80;

/**
 * References of tagged text. One runs from its first tagged line to its closing tag or the next
 * opening one. Where those are missing, blank lines part references.
 */
export function taggedFramer(dialect: Dialect): Framer {
  const { opens, closes, ignores = [] } = dialect;
  const titleTag = dialect.tags.title!.split(" ")[0];

  /** Where the reference that starts at `start` ends. */
  function referenceEnd(bytes: Buffer, start: number, atEnd: boolean): number {
    let wasOpened: boolean | undefined;
    let firstTag: string | undefined;
    let hasTitle = false;
    let lastEnd = start;
    /** Where it ends if a second title shows that another reference has begun. */
    let gap: number | undefined;
    let afterBlank = false;
    for (let at = start; at < bytes.length; ) {
      const end = lineEnd(bytes, at, atEnd);
      if (end === NEED_MORE) return NEED_MORE;
      const line = lineStart(bytes, at, end);
      const tag = splitTagged(line, dialect)?.[0];
      at = end + 1;
      if (line.trim() === "") {
        afterBlank = true;
        continue;
      }
      if (tag !== undefined) {
        if (wasOpened !== undefined && opens.includes(tag)) return lastEnd;
        if (tag === closes) return end;
        wasOpened ??= opens.includes(tag) || opens.some((each) => ignores.includes(each));
        if (closes === undefined && afterBlank) {
          if (!wasOpened && hasTitle) return lastEnd;
          if (hasTitle) gap = lastEnd;
        }
        firstTag ??= tag;
        const mayStartAnew = !closes && !wasOpened && (tag === firstTag || tag === titleTag);
        if (hasTitle && mayStartAnew) gap ??= lastEnd;
        if (tag === titleTag && gap !== undefined) return gap;
        hasTitle ||= tag === titleTag;
      }
      afterBlank = false;
      lastEnd = end;
    }
    return atEnd ? lastEnd : NEED_MORE;
  }

  return {
    scan(bytes, atEnd, emit) {
      let at = 0;
      while (at < bytes.length) {
        let end = lineEnd(bytes, at, atEnd);
        if (end === NEED_MORE) return at;
        const tag = splitTagged(lineStart(bytes, at, end), dialect)?.[0];
        if (tag !== undefined && !ignores.includes(tag)) {
          end = referenceEnd(bytes, at, atEnd);
          if (end === NEED_MORE) return at;
          emit(at, end);
        }
        at = end + 1;
      }
      return bytes.length;
    },
  };
}

function lineStart(bytes: Buffer, start: number, end: number): string {
  return bytes.toString("utf8", start, Math.min(end, start + TAG_BYTES));
}
