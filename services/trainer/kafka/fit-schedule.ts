/** While papers keep coming, fitting takes about this share of one core. */
const BUSY_SHARE = 0.05;

/**
 * When to fit the blend again. Counts change with every manifest and the best weights hardly move,
 * so a slow fit is rare while papers flow, and made once more when they stop.
 */
export class FitSchedule {
  readonly #quietMs: number;
  #changedAt = 0;
  #fittedAt = 0;
  #costMs = 0;

  constructor(snapshotMs: number) {
    this.#quietMs = 2 * snapshotMs;
  }

  noteChange(): void {
    this.#changedAt = Date.now();
  }

  isDue(): boolean {
    const rested = Date.now() - this.#fittedAt;
    const isQuiet = Date.now() - this.#changedAt >= this.#quietMs;
    return rested >= (isQuiet ? this.#costMs : this.#costMs / BUSY_SHARE);
  }

  async timed<Result>(fit: () => Promise<Result>): Promise<Result> {
    const began = Date.now();
    const result = await fit();
    this.#fittedAt = Date.now();
    this.#costMs = this.#fittedAt - began;
    return result;
  }
}
