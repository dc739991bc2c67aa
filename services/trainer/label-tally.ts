import type { Label } from "../../shared/model/counts/labels.js";
import { foldLabel } from "../../shared/paper.js";

/** The papers under each label as of the last record, which the counts lag behind. */
export class LabelTally {
  readonly #papers: Map<string, number>;
  readonly #limit: number;
  /** What each label had before the changes that are not stored yet. */
  readonly #before = new Map<string, number>();

  constructor(labels: readonly Label[], limit: number) {
    this.#papers = new Map(labels.map(({ key, papers }) => [key, papers]));
    this.#limit = limit;
  }

  hasRoomFor(labels: readonly string[]): boolean {
    const room = this.#limit - this.#papers.size;
    if (labels.length <= room) return true;
    const fresh = labels.filter((label) => !this.#papers.has(foldLabel(label)));
    return fresh.length <= Math.max(room, 0);
  }

  add(labels: readonly string[], sign: 1 | -1): void {
    for (const label of labels) {
      const key = foldLabel(label);
      const papers = this.#papers.get(key) ?? 0;
      if (!this.#before.has(key)) this.#before.set(key, papers);
      this.#set(key, papers + sign);
    }
  }

  /** The changes so far are stored. */
  commit(): void {
    this.#before.clear();
  }

  /** Takes back the changes since the last commit. */
  rollBack(): void {
    for (const [key, papers] of this.#before) this.#set(key, papers);
    this.#before.clear();
  }

  #set(key: string, papers: number): void {
    if (papers === 0) this.#papers.delete(key);
    else this.#papers.set(key, papers);
  }
}
