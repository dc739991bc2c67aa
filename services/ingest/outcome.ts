import type { Features } from "../../shared/features.js";
import type { IdentifiedPaper } from "../../shared/paper.js";
import type { KeyedPaper } from "./formats/keys.js";

/** What one input record turned out to be. Every record gives exactly one. */
export type Outcome =
  | {
      type: "paper";
      paper: IdentifiedPaper;
      /** The options that name a field which the record does not have. */
      lacks?: string[];
      /** See `Draft`. */
      crossLists?: number;
      /** Set if the paper's id is a key that its tool may have given to others too. */
      keyed?: KeyedPaper;
      /** Set by a `PlainReader`. The paper then has only its id, title and labels. */
      features?: Features;
    }
  | { type: "retraction"; id: string }
  /** Left out on purpose, by a filter. The summary counts these by reason. */
  | { type: "skip"; reason: string }
  | { type: "reject"; reason: string; field?: string };

/** A record that could not be read, with its place. */
export interface Reject {
  source: string;
  line: number;
  reason: string;
  /** The record as it stood in the input, cut to a few kilobytes. */
  record: string;
}
