import { option } from "../../shared/errors.js";
import type { BatchReport } from "./batch.js";

/** A folder of a thousand like files would otherwise bury the summary. */
const MOST_NOTICES = 20;

/** What the user should know about how the files of one read were understood. */
export class Notices {
  readonly all: string[] = [];
  #current = { source: "", papers: 0, untitled: 0 };

  /** Takes each batch in order, and gives the notices that are new with it. */
  add({ source, notices = [], papers = 0, untitled = 0, endsSource }: BatchReport): string[] {
    const known = this.all.length;
    if (source !== this.#current.source) this.#startSource(source);
    for (const notice of notices) this.#keep(notice);
    this.#current.papers += papers;
    this.#current.untitled += untitled;
    if (endsSource) this.#startSource("");
    return this.all.slice(known);
  }

  #startSource(next: string): void {
    const { source, papers, untitled } = this.#current;
    this.#current = { source: next, papers: 0, untitled: 0 };
    // A table's own notice has said more already.
    const isTold = this.all.some((it) => it.includes(source) && it.includes(option("titleColumn")));
    if (untitled <= papers / 2 || isTold) return;
    this.#keep(
      `${untitled} of ${papers} papers in ${source} have no title; if it goes by another name, give that with ${option("titleColumn")}.`,
    );
  }

  #keep(notice: string): void {
    if (this.all.length > MOST_NOTICES || this.all.includes(notice)) return;
    this.all.push(this.all.length < MOST_NOTICES ? notice : "More warnings are left out.");
  }
}
