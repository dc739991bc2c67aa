import type { Example } from "../../../shared/features.js";
import { Ancestry, hasPaths } from "../../../shared/model/blend/ancestry.js";
import { BUILT_IN_WEIGHTS, builtInWeights } from "../../../shared/model/blend/built-in.js";
import { toShares } from "../../../shared/model/blend/scores.js";
import { MOST_DENSE_LABELS } from "../../../shared/model/blend/shortlist.js";
import { type BlendWeights, declaredLabels, withId } from "../../../shared/model/blend/weights.js";
import type { Counts } from "../../../shared/model/counts/counts.js";
import { RankedCounts } from "../../../shared/model/counts/ranked.js";
import type { DeclaredLabel } from "../../../shared/model/declared.js";
import type { Pretrained } from "../../../shared/model/model.js";
import { type FeatureSettings, usesMeaning } from "../../../shared/settings.js";
import { planAbstracts } from "./abstracts.js";
import { fitLevels, fitMembership, typicalCosineOf } from "./fit-calibration.js";
import { fitLending } from "./fit-lending.js";
import { fitRanking } from "./fit-ranking.js";
import { fitSharpness } from "./fit-sharpness.js";
import { holdOut } from "./held-out.js";
import { show } from "./shown.js";
import { sumMeaning } from "./sum-meaning.js";

/** How many papers, from the start of the ledger, the fit uses. */
export const MAX_SAMPLE = 20_000;
/** All of them go into the sums of meaning, but the loss takes time for each paper and label. */
const MOST_JUDGED_CELLS = 1_000_000;
const MOST_JUDGED_SHORTLISTS = 6000;
/** A pretrained model's weights rest on far more papers than it carries. */
const PRETRAINED_FIRMNESS = 1000;
/** On top of a pretrained model, the user's papers tell what is to come, so they count for more. */
const OWN_WEIGHT = 3;

/** All that weights depend on, besides the papers. */
export interface FitSetup {
  settings: FeatureSettings;
  declared?: readonly DeclaredLabel[];
  /** The model that the counts started from. */
  pretrained?: Pretrained;
  /** Set if the counts leave out the features that fewer papers than this have. */
  leastTotal?: number;
}

/**
 * Fits the blend by leave-one-out log loss. `sample` holds papers that `counts` has learned, in
 * ledger order. No fit starts from an earlier one, so equal input gives equal weights.
 */
export function fitBlend(
  counts: Counts,
  sample: readonly Example[],
  setup: FitSetup,
): BlendWeights {
  const { settings, declared = [], pretrained } = setup;
  if (pretrained && sample.length + declared.length === 0) return pretrained.weights;
  const own = sample.slice(0, MAX_SAMPLE);
  const hasMeaning = usesMeaning(settings);
  const inherited = pretrained ? declaredLabels(pretrained.weights) : [];
  const names = hasMeaning ? [...inherited, ...declared.map(({ label }) => label)] : [];
  const ranked = new RankedCounts(counts, names, setup.leastTotal);
  const { labels } = ranked;
  if (labels.length === 0) return BUILT_IN_WEIGHTS;
  const shortlist = labels.length > MOST_DENSE_LABELS;

  // 1. The sums of meaning, and the weights to start from.
  const base = pretrained?.weights.meaning;
  const regressed = shortlist ? undefined : labels.map(({ key }) => key);
  const { weights: builtIn, reading } = planAbstracts(
    builtInWeights(shortlist, hasMeaning),
    counts,
    own,
  );
  const summed = hasMeaning
    ? sumMeaning({ sample: own, reading, declared, base, regressed })
    : undefined;
  const kept = pretrained?.weights.shortlist === shortlist ? pretrained.weights : undefined;
  // A model of the first format knows nothing of meaning, so that part starts as in a new one.
  const inputs = base ? kept?.inputs : { ...builtIn.inputs, ...kept?.inputs };
  const start = { ...(kept ?? builtIn), inputs: inputs ?? builtIn.inputs, meaning: summed?.sums };

  // 2. Each paper as the model would see it without it.
  const room = shortlist ? MOST_JUDGED_SHORTLISTS : Math.floor(MOST_JUDGED_CELLS / labels.length);
  const shown = [
    ...show(pretrained?.sample ?? [], Math.min(room, MAX_SAMPLE), 1),
    ...show(own, Math.min(room, MAX_SAMPLE), pretrained ? OWN_WEIGHT : 1),
  ];
  const heldOut = holdOut(ranked, start, shown, summed?.vectors);
  const typicalCosine = typicalCosineOf(heldOut);
  if (labels.length < 2 || heldOut.papers.length === 0) {
    return finished({ ...start, calibration: { ...start.calibration, typicalCosine } });
  }

  // 3. The weights that order the labels.
  const { multiLabel } = settings;
  const manner = { firmness: kept ? PRETRAINED_FIRMNESS : 1, isTempered: !multiLabel };
  const { ranking, scored } = fitRanking(heldOut, shortlist ? [] : labels, start, manner);
  const ancestry = hasPaths(labels) ? new Ancestry(labels) : undefined;
  const lending = ancestry && fitLending(scored, ancestry, start.lending);

  // 4. What makes confidences honest, and changes no order.
  const sharpness = multiLabel ? builtIn.sharpness : fitSharpness(scored, start.sharpness);
  if (multiLabel || ancestry) for (const { scores } of scored) toShares(scores, sharpness);
  const calibration = {
    ...(multiLabel && fitMembership(scored, start.calibration)),
    ...(ancestry && fitLevels(scored, ancestry, start.calibration)),
    typicalCosine,
  };
  return finished({ ...start, ...ranking, lending, sharpness, calibration });
}

/** Rounding keeps the last bits of one machine's arithmetic out of the model's version. */
function finished({ id: _, ...weights }: BlendWeights): BlendWeights {
  function rounded(name: string, value: unknown): unknown {
    if (typeof value !== "number") return value;
    if (!Number.isFinite(value)) throw new Error(`The fit gave ${value} at ${name}.`);
    return Math.round(value * 1e5) / 1e5;
  }
  return withId(JSON.parse(JSON.stringify(weights, rounded)));
}
