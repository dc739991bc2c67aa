import type { SoughtPaper } from "../../services/trainer/look-up.js";
import { PapersortError } from "../../shared/errors.js";
import type { FeatureRecord } from "../../shared/features.js";
import { mapInSlices } from "../../shared/in-slices.js";
import { MAX_LABELS } from "../../shared/model/counts/labels.js";
import { type IdentifiedPaper, otherIdOf, setOtherId } from "../../shared/paper.js";
import { formatCount } from "../../shared/text/counted.js";
import type { Engine } from "../engine/engine.js";
import type { Row } from "./row.js";

/** What a row is to be learned as. With no labels it is forgotten. */
export interface Lesson {
  row: Row;
  labels: string[];
}

/** No one step holds up other requests for long. */
const PART = 2000;

/**
 * The collection's way to the ledger, which alone holds its labels. So whatever else learns, forgets
 * or renames a paper shows in the collection too. One call at a time.
 */
export class Lessons {
  readonly #engine: Engine;
  #known: { rows: readonly Row[]; digest: string } | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Reads the rows' labels, unless nothing but `teach` has changed the state since the last time. */
  async recall(rows: readonly Row[]): Promise<void> {
    const digest = this.#digest;
    if (this.#known?.rows === rows && this.#known.digest === digest) return;
    for (const part of partsOf(rows)) await this.#read(part);
    this.#known = { rows, digest };
  }

  async teach(lessons: readonly Lesson[]): Promise<void> {
    const { state } = this.#engine;
    for (const part of partsOf(lessons)) {
      const taught = part.filter(({ labels }) => labels.length > 0);
      const forgotten = part.filter(({ labels }) => labels.length === 0).map(({ row }) => row);
      const records = [
        ...(await mapInSlices(taught, (lesson) => this.#recordOf(lesson))),
        ...(await this.#retractions(forgotten)),
      ];
      // Past the stream's topics, which would keep the titles after the collection is deleted.
      const effects = await this.#engine.write(async () => {
        const known = this.#known?.digest === this.#digest ? this.#known : undefined;
        const effects = await state.learn(records);
        await this.#read(part.map(({ row }) => row));
        if (known) known.digest = this.#digest;
        return effects;
      });
      if (effects.includes("too-many-labels")) {
        const fact = `The model has its limit of ${formatCount(MAX_LABELS)} labels`;
        throw new PapersortError("limit", `${fact}, so some papers were not learned; use fewer.`);
      }
    }
    await this.#engine.refresh("streaming");
  }

  get #digest(): string {
    return this.#engine.state.trainer.counts.digest;
  }

  async #read(rows: readonly Row[]): Promise<void> {
    const held = await this.#engine.state.trainer.lookUp(rows.map(({ paper }) => sought(paper)));
    for (const [i, row] of rows.entries()) row.learned = held[i] ?? [];
  }

  /** Where a tool reuses keys, the paper may be held under its other id, and another under its own. */
  async #retractions(rows: readonly Row[]): Promise<FeatureRecord[]> {
    const places = rows.flatMap(({ paper }) => {
      const { id, title, otherId = {} } = sought(paper);
      return [id, ...Object.values<string>(otherId)].map((id) => ({ id, title }));
    });
    const held = await this.#engine.state.trainer.lookUp(places);
    return places.filter((_, i) => held[i]).map(({ id }) => ({ type: "retraction", id }));
  }

  #recordOf({ row, labels }: Lesson): FeatureRecord {
    const paper = { ...row.paper, labels };
    setOtherId(paper, otherIdOf(row.paper));
    return this.#engine.labeller.features({ type: "paper", paper });
  }
}

function sought(paper: IdentifiedPaper): SoughtPaper {
  return { id: paper.id, title: paper.title ?? "", otherId: otherIdOf(paper) };
}

function* partsOf<Item>(items: readonly Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += PART) yield items.slice(start, start + PART);
}
