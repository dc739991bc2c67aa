import type { TableLayout } from "../formats/table.js";

/** How the records of one source are written: all that a worker needs to parse any chunk of it. */
export type Layout =
  | { format: "jsonl" | "json" | "ris" | "titles" }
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
export interface Head {
  name: string;
  /** Whole lines only. */
  lines: string[];
  /** What follows the last whole line. */
  rest: string;
  /** `final`: there is no more to see. `quiet`: a pipe has paused. `open`: more is on its way. */
  state: "final" | "quiet" | "open";
}
