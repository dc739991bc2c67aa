import { Serial } from "../../shared/serial.js";

/** Runs a job once for all the callers that arrived while its last run was under way. */
export class GroupCommit<Item, Result> {
  readonly #job: (items: Item[]) => Promise<Result>;
  readonly #turns: Serial;
  #next: { items: Item[]; result: Promise<Result> } | undefined;

  constructor(job: (items: Item[]) => Promise<Result>, turns = new Serial()) {
    this.#job = job;
    this.#turns = turns;
  }

  /** Gives the result of a run that begins after this call, and where in it the items stood. */
  async join(items: readonly Item[] = []): Promise<{ result: Result; start: number }> {
    this.#next ??= this.#plan();
    const next = this.#next;
    const start = next.items.length;
    for (const item of items) next.items.push(item);
    return { result: await next.result, start };
  }

  #plan() {
    const items: Item[] = [];
    const result = this.#turns.run(() => {
      this.#next = undefined;
      return this.#job(items);
    });
    return { items, result };
  }
}
