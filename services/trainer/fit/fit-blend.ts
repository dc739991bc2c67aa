import type { Example } from "../../../shared/features.js";
import { INPUTS } from "../../../shared/model/blend/views.js";
import {
  type BlendWeights,
  BUILT_IN_WEIGHTS,
  centre,
} from "../../../shared/model/blend/weights.js";
import type { Counts } from "../../../shared/model/counts/counts.js";
import { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { fitInputs } from "./fit-inputs.js";
import { applyLinks, fitLinks } from "./fit-links.js";
import { fitSharpness } from "./fit-sharpness.js";
import { holdOut, type ScoredPaper } from "./held-out.js";
import { scoreHeldOut } from "./log-loss.js";

export const MAX_SAMPLE = 20_000;
/** The fit's time and memory follow papers times labels. */
const MAX_SAMPLE_CELLS = 1_000_000;
/** With more labels, the sample is too thin for a weight between every two. */
const MOST_LINKED_LABELS = 40;

/** How many papers, from the start of the ledger, the fit uses. */
export function sampleSize(counts: Counts): number {
  const labels = Math.max(1, counts.labels.list().length);
  return Math.min(MAX_SAMPLE, Math.floor(MAX_SAMPLE_CELLS / labels));
}

/**
 * Fits the blend by leave-one-out log loss. `sample` holds papers that `counts` has learned, in
 * ledger order. Every fit starts from the built-in weights, so equal input gives equal weights.
 */
export function fitBlend(counts: Counts, sample: readonly Example[]): BlendWeights {
  const ranked = new RankedCounts(counts);
  const labels = ranked.labels.map((label) => label.key);
  if (labels.length < 2) return BUILT_IN_WEIGHTS;
  const heldOut = holdOut(ranked, sample.slice(0, sampleSize(counts)));
  if (heldOut.papers.length === 0) return BUILT_IN_WEIGHTS;

  // 1. The weights of the inputs, and the biases.
  const parameters = fitInputs(heldOut);
  const biases = parameters.slice(INPUTS);
  const scored = scoreHeldOut(heldOut, parameters);
  for (const { scores } of scored) centre(scores);

  // 2. The links between labels, with step 1 held fixed.
  const links = labels.length <= MOST_LINKED_LABELS ? link(scored, biases) : [];

  // 3. The sharpness, which changes confidences and no label.
  const [logScale, exponent] = fitSharpness(scored);
  return {
    inputs: Array.from(parameters.subarray(0, INPUTS), rounded),
    labels,
    biases: Array.from(biases, rounded),
    links: Array.from(links, rounded),
    sharpness: [rounded(logScale), rounded(exponent)],
  };
}

/** Fits the links, and passes the papers' scores and the biases through them. */
function link(papers: ScoredPaper[], biases: Float64Array): Float64Array {
  const fitted = fitLinks(papers, biases.length);
  const before = new Float64Array(biases.length);
  centre(biases);
  for (const scores of [biases, ...papers.map((paper) => paper.scores)]) {
    before.set(scores);
    applyLinks(before, fitted, scores);
  }
  return fitted.links;
}

/** Rounding keeps the last bits of one machine's arithmetic out of the model's version. */
function rounded(value: number): number {
  return Math.round(value * 1e5) / 1e5 + 0;
}
