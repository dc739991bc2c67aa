// When a model is renewed. Counts of papers decide, never the clock or the size of a chunk, so the
// same input always gives the same output. Only a server also refits after a quiet second.

/** The share of the papers that may have changed since the weights were fitted. */
export const STALENESS = {
  /** While papers flow. Weights drift slowly, and a fit costs as much as thousands of papers. */
  streaming: 0.25,
  /** So that a loop of learning one paper and classifying another does not refit every time. */
  answering: 0.005,
  exact: 0,
} as const;

export type Freshness = keyof typeof STALENESS;

export const QUIET_MS = 1000;

const SNAPSHOT_GROWTH = 0.05;
const LONGEST_SNAPSHOT_INTERVAL = 500;

/** How many records a model of this size lets be learned before a newer one takes its place. */
export function snapshotInterval(papers: number): number {
  return Math.max(1, Math.min(Math.floor(papers * SNAPSHOT_GROWTH), LONGEST_SNAPSHOT_INTERVAL));
}

/** A file that brought much of the model earns a fit. Many small ones cost no more than one. */
export function freshnessAfterFile(changes: number, papers: number): Freshness {
  return changes > STALENESS.streaming * papers ? "exact" : "streaming";
}
