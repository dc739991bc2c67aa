import type { Accepted, Answer } from "../../pipeline/reading/batch.js";
import { RunningAccuracy } from "../../services/classifier/running-accuracy.js";
import type { LabelEvent, RetractionEvent } from "../../shared/events.js";
import { KEPT_TITLES } from "../limits.js";
import { EventLog } from "./event-log.js";
import { Recent } from "./recent.js";
import { Review } from "./review.js";

export interface StreamFigures {
  events: number;
  /** Papers that came with a label. */
  judged: number;
  /** Those that were not judged, because the model had learned them already. */
  leftOut: number;
  accuracy: number | null;
  recentAccuracy: number | null;
  /** How many of the latest answers each label had. */
  recentLabels: Record<string, number>;
}

const WINDOW = 1000;
const TITLE_BYTES = 600;

/** What has passed through the pipeline since the server started, in bounded memory. */
export class Activity {
  readonly events = new EventLog();
  readonly review = new Review();
  readonly #titles = new Recent<string, string>(KEPT_TITLES);
  readonly #taught = new Recent<string, boolean>(KEPT_TITLES);
  readonly #accuracy = new RunningAccuracy(WINDOW);
  readonly #labels: string[] = [];
  #answers = 0;

  addRecords(records: readonly Accepted[]): void {
    for (const record of records) {
      this.review.note(record);
      if (record.type === "retraction") continue;
      const { id } = record.paper;
      const title = shortened(record.paper.title ?? "");
      this.#titles.set(id, title, id.length + title.length);
    }
  }

  /** On Kafka no ledger is at hand, so a paper counts as learned if it came with a label lately. */
  addEvents(events: readonly (LabelEvent | RetractionEvent)[]): void {
    const answers = events.map((event) => {
      const isLearned = this.#taught.get(event.id);
      if (event.type === "retraction") this.#taught.delete(event.id);
      else if (event.given !== undefined) this.#taught.set(event.id, true, event.id.length);
      return { event, isLearned };
    });
    this.addAnswers(answers);
  }

  addAnswers(answers: readonly Omit<Answer, "title">[]): void {
    for (const { event, isLearned } of answers) {
      if (event.type !== "label") continue;
      this.#accuracy.add(event, isLearned);
      if (event.label !== null) this.#labels[this.#answers++ % WINDOW] = event.label;
    }
    this.events.append(answers.map((answer) => this.#asShown(answer)));
  }

  figures(): StreamFigures {
    const counts = new Map<string, number>();
    for (const label of this.#labels) counts.set(label, (counts.get(label) ?? 0) + 1);
    const { judged, leftOut, overall = null, recent = null } = this.#accuracy;
    return {
      events: this.events.end,
      judged,
      leftOut,
      accuracy: overall,
      recentAccuracy: recent,
      recentLabels: Object.fromEntries(counts),
    };
  }

  #asShown({ event, isLearned }: Omit<Answer, "title">): object {
    const title = event.type === "label" && this.#titles.get(event.id);
    const learned = event.type === "label" && isLearned;
    return { ...event, ...(title && { title }), ...(learned && { learned }) };
  }
}

const encoder = new TextEncoder();
const scratch = Buffer.alloc(TITLE_BYTES);

/** A copy, cut between characters. A slice would keep the whole of its source in memory. */
function shortened(title: string): string {
  const { read, written } = encoder.encodeInto(title, scratch);
  return scratch.toString("utf8", 0, written) + (read < title.length ? "…" : "");
}
