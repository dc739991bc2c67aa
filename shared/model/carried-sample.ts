import { type Example, hashesOf, joinKinds, KINDS } from "../features.js";
import type { Counts } from "./counts/counts.js";
import { Row } from "./counts/row.js";

export const MOST_CARRIED = 2000;

/**
 * The papers that a saved model carries, so that a state can start from it: the first of the
 * state's own sample, and of what its own pretrained model carried. They lose their ids, and the
 * features that `counts` has left out.
 */
export function carriedSample(
  counts: Counts,
  own: readonly Example[],
  inherited: readonly Example[] = [],
): Example[] {
  const ownCount = Math.max(MOST_CARRIED / 2, MOST_CARRIED - inherited.length);
  const chosen = [...own.slice(0, ownCount), ...inherited].slice(0, MOST_CARRIED);
  const row = new Row(counts.labels.idCount);
  return chosen.map(({ labels, features }) => {
    // Sorted, so that the order of a paper's words is not kept.
    const kept = KINDS.map((_, kind) =>
      hashesOf(features, kind)
        .filter((hash) => counts.read(kind, hash, row))
        .sort(),
    );
    return { key: "", labels, features: joinKinds(kept) };
  });
}
