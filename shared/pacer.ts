import { setTimeout as sleep } from "node:timers/promises";

const SLICES_A_SECOND = 10;
/** Timers fire late. So much lost time is made up for, and a longer stall earns no burst. */
const CATCH_UP_MS = 100;

/** Holds work to a number of records a second. Without a rate it never waits. */
export class Pacer {
  rate: number | undefined;
  #paidUntil: number | undefined;

  constructor(rate?: number) {
    this.rate = rate;
  }

  /** The most records to take at once, for an even flow. */
  get slice(): number {
    return Math.ceil((this.rate ?? Infinity) / SLICES_A_SECOND);
  }

  /** Waits out the time that these records are due, or until `signal` aborts. */
  async take(records: number, signal?: AbortSignal): Promise<void> {
    if (!this.rate) return;
    const now = performance.now();
    const from = Math.max(this.#paidUntil ?? now, now - CATCH_UP_MS);
    this.#paidUntil = from + (1000 * records) / this.rate;
    if (this.#paidUntil <= now) return;
    await sleep(this.#paidUntil - now, undefined, { signal }).catch(() => undefined);
  }
}
