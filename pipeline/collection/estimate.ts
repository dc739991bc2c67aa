import type { Model } from "../../shared/model/model.js";
import { isOnRoll } from "../../shared/model/roll.js";
import { foldLabel } from "../../shared/paper.js";
import type { Lesson } from "./lessons.js";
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

/** For a lesson that is yet to be taught. A paper that the model knows already gives none. */
export function checkOf({ row, labels }: Lesson, model: Model): Check[] {
  const { id, title = "" } = row.paper;
  const [guess] = row.guesses;
  if (!guess || row.learned.length > 0 || isOnRoll(model.roll, { id, title })) return [];
  const right = labels.some((label) => foldLabel(label) === foldLabel(guess.label));
  return [{ id, right, confidence: guess.confidence }];
}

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
