import { randomBytes } from "node:crypto";
import { KEPT_EVENTS } from "../limits.js";
import { type Capacity, Recent } from "./recent.js";

/** The latest events as server-sent text, numbered from 0. All readers share this one copy. */
export class EventLog {
  /** Tells this process's event ids from those of another, or of an earlier run. */
  readonly #run = randomBytes(4).toString("hex");
  readonly #frames: Recent<number, string>;
  readonly #listeners = new Set<() => void>();
  #end = 0;

  constructor(capacity: Capacity = KEPT_EVENTS) {
    this.#frames = new Recent(capacity);
  }

  /** The number of the oldest event still held. */
  get start(): number {
    return this.#end - this.#frames.size;
  }

  /** The number that the next event will have. */
  get end(): number {
    return this.#end;
  }

  get readers(): number {
    return this.#listeners.size;
  }

  append(events: readonly object[]): void {
    for (const event of events) {
      const frame = `id: ${this.#run}-${this.#end}\ndata: ${JSON.stringify(event)}\n\n`;
      this.#frames.set(this.#end++, frame, frame.length);
    }
    for (const listener of this.#listeners) listener();
  }

  frame(number: number): string {
    return this.#frames.get(number)!;
  }

  /** The number that follows an event id, or undefined if the id is not from this log. */
  after(id: string): number | undefined {
    const match = /^(\w+)-(\d{1,15})$/.exec(id);
    if (match?.[1] !== this.#run) return undefined;
    return Math.min(Number(match[2]) + 1, this.#end);
  }

  /** Gives the function that stops the listening. */
  listen(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }
}
