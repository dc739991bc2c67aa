import type { LabelledTitle } from "../pipeline/clusters/titles.js";
import { option, PapersortError } from "../shared/errors.js";
import type { ClusterEvent } from "../shared/events.js";
import { foldLabel } from "../shared/paper.js";
import { type ClusterScores, clusterScores } from "./cluster-scores.js";

/** Enough for three sure digits, and it bounds the memory. */
const MOST_JUDGED = 1_000_000;

export interface ClusterEvaluation extends ClusterScores {
  /** The labelled papers that were judged, their labels, and the topics that they fell into. */
  papers: number;
  labels: number;
  topics: number;
}

/** Judges topics against the labels that came with the papers. */
export class ClusterJudge {
  readonly #labelOf = new Map<string, string>();
  readonly #labels: string[] = [];
  readonly #topics: string[] = [];

  addRecords(records: readonly LabelledTitle[]): void {
    for (const { id, label } of records) {
      this.#labelOf.delete(id);
      if (label !== undefined && this.#labelOf.size < MOST_JUDGED) {
        this.#labelOf.set(id, foldLabel(label));
      }
    }
  }

  /** Call it before clustering, so that nobody waits for an answer that cannot come. */
  requireLabels(): void {
    if (this.#labelOf.size > 0) return;
    throw new PapersortError(
      "input",
      `Scoring the clusters needs labelled papers, and there are none; name the labels' column with ${option("labelColumn")}.`,
    );
  }

  addEvent({ id, topic }: ClusterEvent): void {
    const label = this.#labelOf.get(id);
    if (label === undefined) return;
    this.#labels.push(label);
    this.#topics.push(topic);
  }

  result(): ClusterEvaluation {
    return {
      papers: this.#labels.length,
      labels: new Set(this.#labels).size,
      topics: new Set(this.#topics).size,
      ...clusterScores(this.#labels, this.#topics),
    };
  }
}
