import { type Features, hashesOf, kindNumber } from "../../features.js";
import type { RankedCounts } from "../counts/ranked.js";

/** Its place among the views of the group "label". */
export const RECALL_VIEW = 3;

/** A title is no longer one paper's own when more than these have even its rarest part. */
const MOST_SHARERS = 8;
const BIGRAM = kindNumber("bigram");
const KEYWORD = kindNumber("keyword");

/** The fit never sees a label's only paper come back, so it cannot tell what that is worth. */
const ONLY_PAPER_WEIGHT = 15;

/** The view's weight for a label of so many papers. */
export function recallWeight(fitted: number, papers: number): number {
  return papers === 1 ? Math.max(fitted, ONLY_PAPER_WEIGHT) : fitted;
}

/** The kind by which a title is known again: its bigrams, or its words if it has none. */
export function recallKind(features: Features): number {
  return features[BIGRAM + 1]! > features[BIGRAM]! ? BIGRAM : KEYWORD;
}

/**
 * By rank, how surely this very title was learned under a label. It is 1 where the label has every
 * bigram and no other paper has the rarest, and fades for titles that many papers share. Fitted
 * weights speak of unseen papers, and alone would often overrule what a user has just taught.
 * `own` has the labels of a paper that is being left out.
 */
export function recall(
  counts: RankedCounts,
  features: Features,
  own: readonly number[] = [],
): Map<number, number> | undefined {
  const { row, ranks } = counts;
  const kind = recallKind(features);
  const learned = Math.min(own.length, 1);
  let rarest = Number.POSITIVE_INFINITY;
  let rarestAt = 0;
  // Nearly every new title ends here, within a few bigrams.
  for (let i = features[kind]!; i < features[kind + 1]!; i++) {
    const total = counts.totalOf(kind, features[i]!) - learned;
    if (total < counts.leastTotal) return undefined;
    if (total < rarest) [rarest, rarestAt] = [total, i];
  }
  if (rarest > MOST_SHARERS) return undefined;

  let found: Map<number, number> | undefined;
  for (const hash of [features[rarestAt]!, ...hashesOf(features, kind)]) {
    const next = new Map<number, number>();
    counts.read(kind, hash);
    for (let cell = 0; cell < row.length; cell++) {
      const rank = ranks[row.labels[cell]!]!;
      const value = (row.counts[cell]! - Number(own.includes(rank))) / rarest ** 2;
      if (value <= 0 || (found && !found.has(rank))) continue;
      next.set(rank, Math.min(value, found?.get(rank) ?? value));
    }
    found = next;
  }
  return found;
}
