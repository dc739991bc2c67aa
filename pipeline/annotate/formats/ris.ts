import { KEYWORD_START } from "../../../services/ingest/formats/annotations.js";
import type { AnnotateJob } from "../judged.js";
import { type Editor, lineEndOf } from "../splice.js";
import type { Encode } from "../text-encoding.js";
import { keywordsOf } from "./keywords.js";

const OUR_LINE = `${KEYWORD_START}[^\\r\\n]*(?:\\r*\\n|\\r)`;
/** EndNote writes further keywords on lines without a tag, and those need the tag before them. */
const OURS_UNTAGGED = new RegExp(`^${OUR_LINE}`, "gm");
const OURS_TAGGED = new RegExp(`^(KW  - )${OUR_LINE}(?=([^\\r\\n]*))`, "gm");
const TAGGED = /^\s*(?:ER\b|[A-Z][A-Z\d]\s{1,2}-)/;
const LAST_LINE_ENDS = /(?<=[\r\n])[ \t]*ER\b[^\r\n]*\r*$/;

/** Adds `KW` lines to references. One that has no `ER` line stays as it is. */
export function risEditor(encode: Encode, { withTopics }: AnnotateJob): Editor {
  return {
    record(text, [{ verdict }]) {
      if (!LAST_LINE_ENDS.test(text)) return text;
      const lineEnd = lineEndOf(text);
      const lines = keywordsOf(verdict, withTopics).map((it) => `KW  - ${encode(it)}${lineEnd}`);
      return text
        .replace(OURS_UNTAGGED, "")
        .replace(OURS_TAGGED, (_, tag: string, next: string) => (TAGGED.test(next) ? "" : tag))
        .replace(LAST_LINE_ENDS, (last) => lines.join("") + last);
    },
  };
}
