/** While papers keep coming, fitting takes about this share of one core. */
const BUSY_SHARE = 0.05;

/**
 * When to fit the blend again. Counts change with every manifest and the best weights hardly move,
 * so a slow fit is rare while papers flow, and made once more when they stop.
 */
export class FitSchedule {
  readonly #quietMs: number;
  #changedAt = 0;
  /** When the changes began that have had no pause since. */
  #busyAt = 0;
  #fittedAt = 0;
  #costMs = 0;

  constructor(snapshotMs: number) {
    this.#quietMs = 2 * snapshotMs;
  }

  noteChange(): void {
    if (this.#isQuiet) this.#busyAt = Date.now();
    this.#changedAt = Date.now();
  }

  isDue(): boolean {
    if (this.#isQuiet) return Date.now() - this.#fittedAt >= this.#costMs;
    // A rest before the papers came earns no fit, which would hold up their first counts.
    return Date.now() - Math.max(this.#fittedAt, this.#busyAt) >= this.#costMs / BUSY_SHARE;
  }

  get #isQuiet(): boolean {
    return Date.now() - this.#changedAt >= this.#quietMs;
  }

  async timed<Result>(fit: () => Promise<Result>): Promise<Result> {
    const began = Date.now();
    const result = await fit();
    this.#fittedAt = Date.now();
    this.#costMs = this.#fittedAt - began;
    return result;
  }
}
