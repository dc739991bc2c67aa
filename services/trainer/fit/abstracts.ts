import { type Example, kindNumber } from "../../../shared/features.js";
import type { BlendWeights } from "../../../shared/model/blend/weights.js";
import type { Counts } from "../../../shared/model/counts/counts.js";
import type { Reading } from "../../../shared/model/meaning/embedder.js";

const ABSTRACT = kindNumber("abstract");
/** With so many abstracts a label, their counts leave their meaning little to add. */
const PLENTY = 2000;
const OPENING_WORDS = 32;

/**
 * Abstracts hold most of a paper's words, so reading them for meaning and looking them up in the
 * titles' counts take most of the time. Both are cut back where they would gain little.
 */
export function planAbstracts(
  builtIn: BlendWeights,
  counts: Counts,
  sample: readonly Example[],
): { weights: BlendWeights; reading: Reading } {
  const having = sample.filter(({ features }) => features[ABSTRACT + 1]! > features[ABSTRACT]!);
  const share = having.length / Math.max(1, sample.length);
  const perLabel = (share * counts.papers) / Math.max(1, counts.labels.list().length);
  const isUsual = share > 0.5;
  const isPlenty = isUsual && perLabel > PLENTY;

  const inputs = { ...builtIn.inputs };
  if (isPlenty || (isUsual && builtIn.shortlist)) delete inputs["abstract-in-titles"];
  if (counts.featuresOfKind(ABSTRACT) === 0) delete inputs["title-in-abstracts"];
  return {
    weights: { ...builtIn, inputs },
    reading: isPlenty ? { abstractWords: OPENING_WORDS } : {},
  };
}
