import type { Estimate } from "./types.js";

/** A guess about a paper that was drawn by chance and not yet learned, and how it turned out. */
export interface Check {
  id: string;
  right: boolean;
  confidence: number;
}

export const FEWEST_CHECKS = 20;
/** Older ones say little about today's model. */
export const MOST_CHECKS = 200;

/**
 * The share of right answers among the checks would lag behind a model that keeps learning. So this
 * is the guesses' mean confidence now, corrected by how far confidence was off in the checks.
 */
export function estimateAccuracy(
  meanConfidence: number,
  checks: readonly Check[],
): Estimate | null {
  if (checks.length < FEWEST_CHECKS) return null;
  const gaps = checks.map(({ right, confidence }) => Number(right) - confidence);
  const mean = gaps.reduce((sum, gap) => sum + gap) / gaps.length;
  // One surprise is assumed, so that a lucky run does not promise certainty.
  const squares = gaps.reduce((sum, gap) => sum + (gap - mean) ** 2, 1);
  return {
    accuracy: Math.min(1, Math.max(0, meanConfidence + mean)),
    margin: (1.96 * Math.sqrt(squares)) / gaps.length,
    checks: checks.length,
  };
}
