import type { Labeller } from "../../pipeline/engine/labeller.js";
import type { Accepted } from "../../pipeline/reading/batch.js";
import type { LabelEvent } from "../../shared/events.js";
import { mapInSlices } from "../../shared/in-slices.js";
import type { IdentifiedPaper } from "../../shared/paper.js";
import { Serial } from "../../shared/serial.js";
import { KEPT_PAPERS } from "../limits.js";
import { Recent } from "./recent.js";

export interface ReviewItem {
  paper: IdentifiedPaper;
  event: LabelEvent;
}

interface Held {
  /** As text, whose size is known and which keeps no request body alive. */
  json: string;
  model?: string;
  confidence: number;
}

/** The review shows how unsure the model is, so no threshold may hide its guess. */
const SCORING = { minConfidence: 0, top: 3, explain: false };

/**
 * The latest papers that came without a label. A correction is such a paper sent again with one,
 * which takes its text, and neither the label stream nor the ledger holds that.
 */
export class Review {
  readonly #papers = new Recent<string, Held>(KEPT_PAPERS);
  readonly #rankings = new Serial();

  get size(): number {
    return this.#papers.size;
  }

  note(record: Accepted): void {
    if (record.type === "retraction") {
      this.#papers.delete(record.id);
    } else if (record.paper.labels) {
      this.#papers.delete(record.paper.id);
    } else {
      const json = JSON.stringify(record.paper);
      this.#papers.set(record.paper.id, { json, confidence: 0 }, json.length);
    }
  }

  /** By the model of this moment, least certain first. Callers take turns, and so share scores. */
  leastCertain(labeller: Labeller, limit: number): Promise<ReviewItem[]> {
    const score = (held: Held): ReviewItem => {
      const paper: IdentifiedPaper = JSON.parse(held.json);
      const event = labeller.classify(paper, SCORING);
      held.model = event.model;
      // A paper with no known feature is mostly noise, and offers no guess to confirm.
      held.confidence = event.label === null ? Number.MAX_VALUE : event.confidence;
      return { paper, event };
    };
    return this.#rankings.run(async () => {
      const stale = this.#papers.values().filter((held) => held.model !== labeller.model.version);
      await mapInSlices(stale, (held) => void score(held));
      const ranked = this.#papers.values().sort((a, b) => a.confidence - b.confidence);
      return ranked.slice(0, limit).map(score);
    });
  }
}
