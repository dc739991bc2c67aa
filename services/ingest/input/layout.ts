import type { TableLayout } from "../formats/table.js";
import type { DialectName } from "../formats/tagged/dialects.js";
import type { VocabularyName } from "../formats/xml/vocabularies.js";
import type { Source } from "./sources.js";

/** How the records of one source are written: all that a worker needs to parse any chunk of it. */
export type Layout =
  | { format: "jsonl" | "json" | "titles" }
  | { format: "tagged"; dialect: DialectName }
  | { format: "xml"; vocabulary: VocabularyName }
  /** Text in which its reader found no record at all. */
  | { format: "unread" }
  | {
      format: "bibtex";
      /** The `@string` entries of earlier chunks. */
      strings: string[];
    }
  | ({ format: "table" } & TableLayout);

export interface Recognised {
  layout: Layout;
  /** Lines before the first record, such as a table's header. */
  headerLines: number;
}

/** The start of a source, from which its format is told. */
export interface Head extends Pick<Source, "name" | "cells" | "isJsonLines"> {
  /** Whole lines only. */
  lines: string[];
  /** What follows the last whole line. */
  rest: string;
  /** `final`: there is no more to see. `quiet`: a pipe has paused. `open`: more is on its way. */
  state: "final" | "quiet" | "open";
}
