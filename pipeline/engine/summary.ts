import type { Effect } from "../../services/trainer/learning.js";
import type { LabelEvent, RetractionEvent } from "../../shared/events.js";
import type { BatchReport } from "../reading/batch.js";
import { Notices } from "../reading/notices.js";

/** What became of the records of one command or call. */
export class Summary {
  read = 0;
  /** Papers with a label, those that repeat or replace an earlier one included. */
  learned = 0;
  /** Of the learned: those that were held already, just so. */
  repeated = 0;
  /** Of the learned: those that took another's place. */
  replaced = 0;
  /** Of the replaced: those with another title, so perhaps other papers under the same id. */
  retitled = 0;
  /** Of the learned: those that took a spare id, as the state held another paper under their key. */
  rekeyed = 0;
  retracted = 0;
  /** Papers and retractions that Kafka has stored. */
  published = 0;
  labelled = 0;
  /** Papers that got no label, by reason. */
  unanswered: Record<string, number> = {};
  /** By reason. */
  skipped: Record<string, number> = {};
  rejected = 0;
  /** Labels after a paper's first, which only `multiLabel` learns. */
  passedOver = 0;

  /** Records that were papers, and by option those without the field that it names. */
  papers = 0;
  lacking: Record<string, number> = {};
  readonly notices = new Notices();

  addBatch(batch: BatchReport): void {
    const { read, rejects, skipped, papers = 0, lacking = {} } = batch;
    this.notices.add(batch);
    this.papers += papers;
    this.passedOver += batch.passedOver ?? 0;
    for (const [name, count] of Object.entries(lacking)) {
      this.lacking[name] = (this.lacking[name] ?? 0) + count;
    }
    this.read += read;
    this.rejected += rejects.length;
    for (const [reason, count] of Object.entries(skipped)) this.skip(reason, count);
  }

  addEffects(effects: readonly Effect[]): void {
    for (const effect of effects) {
      if (effect === "retracted") this.retracted++;
      else if (effect === "unknown") this.skip("retraction of an unknown id");
      else if (effect === "unlabelled") this.skip("no label");
      else if (effect === "outranked") this.skip("outranked by a live record");
      else if (effect === "too-many-labels") this.skip("too many labels");
      else this.learned++;
      if (effect === "repeated") this.repeated++;
      if (effect === "replaced" || effect === "retitled") this.replaced++;
      if (effect === "retitled") this.retitled++;
      if (effect === "rekeyed") this.rekeyed++;
    }
  }

  addEvent(event: LabelEvent | RetractionEvent): void {
    if (event.type !== "label") return;
    if (event.reason) this.unanswered[event.reason] = (this.unanswered[event.reason] ?? 0) + 1;
    else this.labelled++;
  }

  skip(reason: string, count = 1): void {
    this.skipped[reason] = (this.skipped[reason] ?? 0) + count;
  }
}
