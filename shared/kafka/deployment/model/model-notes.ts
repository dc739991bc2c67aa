import type { KafkaRecord } from "../../client/wire/batch-layout.js";
import { Attachments } from "./attachments.js";
import { MANIFESTS, type Manifest, ofSource, SETUPS, type Setup } from "./manifest.js";

/** A manifest, and the pieces that `control` held when it was written. */
export interface Published {
  manifest: Manifest;
  attachments: Attachments;
}

/** The same for a setup. */
export interface Given {
  setup: Setup;
  attachments: Attachments;
}

/** What `control` says about the model. Give it every record, in order, from the oldest. */
export class ModelNotes {
  latest: Published | undefined;
  /** The latest, which no manifest need have taken up yet. */
  given: Given = { setup: {}, attachments: new Attachments() };
  readonly #source: string;
  #attachments = new Attachments();

  constructor(source: string) {
    this.#source = source;
  }

  /** Gives the manifests among the records. */
  take(records: readonly KafkaRecord[]): Published[] {
    const published: Published[] = [];
    for (const record of records) {
      const attachments = this.#attachments.after(record);
      this.#attachments = attachments;
      for (const setup of SETUPS.among([record])) this.given = { setup, attachments };
      for (const manifest of ofSource(MANIFESTS.among([record]), this.#source)) {
        this.latest = { manifest, attachments };
        published.push(this.latest);
      }
    }
    return published;
  }
}
