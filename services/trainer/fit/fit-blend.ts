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
import { fitByContenders } from "./contenders.js";
import { fitLevels, fitMembership, typicalCosineOf } from "./fit-calibration.js";
import { fitLending } from "./fit-lending.js";
import { fitRanking, MOST_LINKED_LABELS } from "./fit-ranking.js";
import { fitSharpness } from "./fit-sharpness.js";
import { type HeldOut, holdingOut } from "./held-out.js";
import { PaperList } from "./paper-list.js";
import { show } from "./shown.js";
import { sumMeaning } from "./sum-meaning.js";

/** The most papers, from the start of the ledger, that the fit uses. */
export const MAX_SAMPLE = 20_000;
/** Few labels have few biases and links. Seven lose under 0.001 with half of the papers. */
const SAMPLE = { least: 4000, perLabel: 850, ofRarestLabel: 40 };
/** The loss takes time and memory for each paper and label, and is given so many at once. */
const MOST_JUDGED_CELLS = 1_000_000;
const MOST_JUDGED_SHORTLISTS = 6000;
/** A paper is compared with each of them, and past so many its nearest add little. */
const MOST_NEIGHBOURS = 2000;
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

/** How many papers the fit uses for these counts. A rare label, as a new one is, needs all it can get. */
export function sampleSize(counts: Counts): number {
  const labels = counts.labels.list();
  const rarest = labels.reduce((least, { papers }) => Math.min(least, papers), counts.papers);
  const forRarest = Math.ceil((SAMPLE.ofRarestLabel * counts.papers) / Math.max(1, rarest));
  return Math.min(MAX_SAMPLE, Math.max(SAMPLE.least + SAMPLE.perLabel * labels.length, forRarest));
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
  const most = sampleSize(counts);
  const own = sample.slice(0, most);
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
  // A pretrained model's weights expect neighbours if it had them, and only then.
  const keepsNeighbours = base ? base.neighbours : counts.papers <= MOST_NEIGHBOURS;
  const neighbours =
    keepsNeighbours && !shortlist
      ? [...own, ...(pretrained?.sample ?? [])].slice(0, MOST_NEIGHBOURS)
      : undefined;
  const summed = hasMeaning
    ? sumMeaning({ sample: own, reading, declared, base, regressed, neighbours })
    : undefined;
  const kept = pretrained?.weights.shortlist === shortlist ? pretrained.weights : undefined;
  // A model of the first format knows nothing of meaning, so that part starts as in a new one.
  const inputs = base ? kept?.inputs : { ...builtIn.inputs, ...kept?.inputs };
  const start = { ...(kept ?? builtIn), inputs: inputs ?? builtIn.inputs, meaning: summed?.sums };

  // 2. Each paper as the model would see it without it.
  const carried = pretrained?.sample ?? [];
  const roomFor = ({ length }: readonly Example[]) =>
    shortlist
      ? MOST_JUDGED_SHORTLISTS
      : Math.min(most, Math.max(length, MOST_JUDGED_CELLS / labels.length));
  const shown = [
    ...show(carried, roomFor(carried), 1),
    ...show(own, roomFor(own), pretrained ? OWN_WEIGHT : 1),
  ];
  const holdOut = holdingOut(ranked, start, shown, summed?.papers);

  // 3. The weights that order the labels.
  const { multiLabel } = settings;
  const manner = { firmness: kept ? PRETRAINED_FIRMNESS : 1, isTempered: !multiLabel };
  const fit = (papers: HeldOut): BlendWeights =>
    labels.length > 1 && papers.list.papers.length > 0
      ? { ...start, ...fitRanking(papers, shortlist ? [] : labels, start, manner) }
      : start;
  const isTooLarge =
    !shortlist &&
    labels.length > MOST_LINKED_LABELS &&
    shown.length * labels.length > MOST_JUDGED_CELLS;
  const fitAtOnce = (judged: HeldOut) => ({ ranking: fit(judged), judged });
  const { ranking, judged } = isTooLarge
    ? fitByContenders(shown, labels, holdOut, fit)
    : fitAtOnce(holdOut(shown));
  const typicalCosine = typicalCosineOf(judged);
  if (labels.length < 2 || judged.list.papers.length === 0) {
    return finished({ ...ranking, calibration: { ...start.calibration, typicalCosine } });
  }
  const ancestry = hasPaths(labels) ? new Ancestry(labels) : undefined;
  const scored = multiLabel || ancestry ? judged.list.scored() : [];
  const lending = ancestry && fitLending(scored, ancestry, start.lending);

  // 4. What makes confidences honest, and changes no order.
  const sharpness = multiLabel
    ? builtIn.sharpness
    : fitSharpness(lending ? PaperList.of(scored) : judged.list, start.sharpness);
  for (const { scores } of scored) toShares(scores, sharpness);
  const calibration = {
    ...(multiLabel && fitMembership(scored, start.calibration)),
    ...(ancestry && fitLevels(scored, ancestry, start.calibration)),
    typicalCosine,
  };
  return finished({ ...ranking, lending, sharpness, calibration });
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
