import type { Alternative } from "../../shared/events.js";
import type { IdentifiedPaper } from "../../shared/paper.js";

/** Where a paper's label comes from: its file, a correction, the model, or nowhere. */
export const SOURCES = ["given", "corrected", "model", "none"] as const;
export type Source = (typeof SOURCES)[number];

export const ORDERS = ["file", "doubt"] as const;
export type Order = (typeof ORDERS)[number];

/** A guess of less confidence is left to review. */
export const SURE = 0.8;

/** A paper passes if it meets all that is given. */
export interface Filter {
  /** Words, each of which is somewhere in its text or id. */
  search?: string;
  /** It has this label, or one below it in a path. */
  label?: string;
  /** `open` is `model` or `none`. */
  source?: Source | "open";
  topic?: string;
  numbers?: number[];
}

export interface CollectedPaper {
  /** Its place in the collection, from 1. It holds until a file is added or removed. */
  number: number;
  paper: IdentifiedPaper;
  source: Source;
  labels: string[];
  /** The model's best labels. There are none for a paper whose labels are the user's. */
  guesses: Alternative[];
}

export interface Estimate {
  accuracy: number;
  /** Half of a 95% interval. */
  margin: number;
  checks: number;
}

export interface FileFacts {
  name: string;
  papers: number;
  /** Records that are no papers of the collection, and stay in the download. */
  leftOut: number;
}

export interface Overview {
  files: FileFacts[];
  papers: number;
  sources: Record<Source, number>;
  /** Papers with no guess, or with one below `SURE`. */
  toReview: number;
  /** The accuracy of the guesses. Null until there are enough checks. */
  estimate: Estimate | null;
  labelCount: number;
  /** The largest. */
  labels: { label: string; papers: number }[];
  /** How many corrections can be undone. */
  undoable: number;
  /** Changes with the files, and with it the papers' numbers. */
  edition: string;
  /** Changes whenever a label or a guess may have. */
  version: string;
  /** Whether some guesses that are counted here are still those of an earlier model. */
  following: boolean;
}
