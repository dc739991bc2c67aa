import { MOST_DENSE_LABELS } from "../../shared/model/blend/shortlist.js";
import type { Label } from "../../shared/model/counts/labels.js";

// When a model is renewed. Counts of papers decide, never the clock or the size of a chunk, so the
// same input always gives the same output. Only a server also refits after a quiet second.

/**
 * How stale weights may be: `streaming` while papers flow, and `answering` so that a loop of learning
 * one paper and classifying another does not refit every time.
 */
export type Freshness = "streaming" | "answering" | "exact";

const ANSWERING_SHARE = 0.005;
const STREAMING_SHARE = 0.25;
/** Weights drift slowly, and a fit costs as much as labelling its sample, so a young model leaps. */
const LEAP = { fromPapers: 500, share: 0.6, mostChanges: 40_000 };

/** How many of a model's papers may have changed since its weights were fitted. */
export function changesAllowed(freshness: Freshness, papers: number): number {
  if (freshness === "exact") return 0;
  if (freshness === "answering") return ANSWERING_SHARE * papers;
  const leap = papers > LEAP.fromPapers ? Math.min(LEAP.share * papers, LEAP.mostChanges) : 0;
  return Math.max(STREAMING_SHARE * papers, leap);
}

/**
 * A pretrained model's papers would put off the fits that the user's first lessons need, so all of
 * them count as this many.
 */
export const PRETRAINED_INERTIA = 100;

export const QUIET_MS = 1000;

const SNAPSHOT_GROWTH = 0.05;
const LONGEST_SNAPSHOT_INTERVAL = 500;

/** How many records a model of this size lets be learned before a newer one takes its place. */
export function snapshotInterval(papers: number): number {
  return Math.max(1, Math.min(Math.floor(papers * SNAPSHOT_GROWTH), LONGEST_SNAPSHOT_INTERVAL));
}

/** A file that brought much of the model earns a fit. Many small ones cost no more than one. */
export function freshnessAfterFile(changes: number, papers: number): Freshness {
  return changes > STREAMING_SHARE * papers ? "exact" : "streaming";
}

/** Few labels have weights of their own, so one that has come or gone calls for a fit. */
export function haveOutgrown(labels: readonly Label[], fitted: readonly Label[]): boolean {
  if (labels.length > MOST_DENSE_LABELS) return false;
  return labels.length !== fitted.length || labels.some(({ key }, i) => key !== fitted[i]!.key);
}

const SURGE = { papers: 32, growth: 2 };

/** A field that is new to a large model would otherwise wait for many more papers of all kinds. */
export function hasSurged(labels: readonly Label[], fitted: readonly Label[]): boolean {
  if (labels.length > MOST_DENSE_LABELS) return false;
  const before = new Map(fitted.map(({ key, papers }) => [key, papers]));
  // Growing as the whole model does is no surge.
  const growth = SURGE.growth * Math.max(1, sizeOf(labels) / Math.max(1, sizeOf(fitted)));
  return labels.some(
    ({ key, papers }) => papers >= SURGE.papers + Math.floor(growth * (before.get(key) ?? 0)),
  );
}

function sizeOf(labels: readonly Label[]): number {
  return labels.reduce((sum, { papers }) => sum + papers, 0);
}
