import { ADDED_COLUMNS } from "../../services/ingest/formats/annotations.js";
import type { IdentifiedPaper } from "../../shared/paper.js";

/** What is written beside one record. */
export interface Verdict {
  /** One, or with `multiLabel` the set, best first. */
  labels: string[];
  /** That of the best label. */
  confidence?: number;
  /** `given`, `model`, or why there is no label. */
  source: string;
  topic?: string;
  /** Whether the file itself has another label. It is only counted. */
  isCorrection?: boolean;
}

/** Gives a verdict for each paper, in order. */
export type Judge = (papers: IdentifiedPaper[]) => Verdict[] | Promise<Verdict[]>;

/** What became of a file's papers. */
export class VerdictTally {
  given = 0;
  corrected = 0;
  guessed = 0;
  /** By reason. */
  unanswered: Record<string, number> = {};

  add(verdicts: readonly Verdict[]): void {
    for (const { source, isCorrection } of verdicts) {
      if (source === "given") this.given++;
      else if (source === "model") this.guessed++;
      else this.unanswered[source] = (this.unanswered[source] ?? 0) + 1;
      if (isCorrection) this.corrected++;
    }
  }
}

export type AddedField = keyof typeof ADDED_COLUMNS;

export function addedFields(withTopics = false): AddedField[] {
  const all = Object.keys(ADDED_COLUMNS) as AddedField[];
  return all.filter((field) => withTopics || field !== "topic");
}

/** Two decimals, since where the point groups thousands a spreadsheet reads 0.710 as 710. */
export function cellOf(verdict: Verdict, field: AddedField): string {
  if (field === "confidence") return verdict.confidence?.toFixed(2) ?? "";
  return oneLine(field === "label" ? verdict.labels.join("; ") : (verdict[field] ?? ""));
}

export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028\u2029\ufffe\uffff]+/gu, " ").trim();
}
