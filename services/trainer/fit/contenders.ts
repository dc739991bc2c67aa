import { largest } from "../../../shared/model/blend/largest.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import {
  type BlendWeights,
  byLabel,
  GROUPS,
  inputWeights,
} from "../../../shared/model/blend/weights.js";
import type { Label } from "../../../shared/model/counts/labels.js";
import { FitKernel } from "./fit-kernel.js";
import type { HeldOut } from "./held-out.js";
import { type HeldPaper, PaperList, placesAmong } from "./paper-list.js";
import type { Shown } from "./shown.js";

/** Among many labels, so many could be mistaken for a paper's own. */
const CONTENDERS = 24;
/** Papers times labels. */
const BLOCK_CELLS = 600_000;
const PILOT_PAPERS = 1000;

/**
 * Fits more papers than there is room for with all their labels. Block by block, each keeps only the
 * labels that a rough fit finds likeliest. That orders labels well but cannot tell their chances,
 * so the last block comes back whole, scored by the result.
 */
export function fitByContenders(
  shown: readonly Shown[],
  labels: readonly Label[],
  holdOut: (part: readonly Shown[]) => HeldOut,
  fit: (papers: HeldOut) => BlendWeights,
): { ranking: BlendWeights; judged: HeldOut } {
  const everyOf = (step: number, first: number) => shown.filter((_, i) => i % step === first);
  let judged = holdOut(everyOf(Math.ceil(shown.length / PILOT_PAPERS), 0));
  const pilot = fit(judged);
  const from = judged.list.kernel;
  const kernel = new FitKernel(from.labelCount, from.width);
  const kept: HeldPaper[] = [];
  const blocks = Math.ceil((shown.length * labels.length) / BLOCK_CELLS);
  for (let block = 0; block < blocks; block++) {
    judged = holdOut(everyOf(blocks, block));
    scoreBy(pilot, judged, labels);
    for (const paper of judged.list.papers) kept.push(cutDown(paper, from, kernel));
  }
  const ranking = fit({ ...judged, list: new PaperList(kernel, kept) });
  scoreBy(ranking, judged, labels);
  return { ranking, judged };
}

/** Scores papers that have all labels, by weights that have no links. */
function scoreBy(weights: BlendWeights, { list, groups }: HeldOut, labels: readonly Label[]) {
  const { kernel } = list;
  const { biases } = byLabel(weights, labels);
  const isUsed = (_: number, input: number) => groups.includes(GROUPS[Math.floor(input / VIEWS)]!);
  for (const { absent, papers } of list.byAbsent()) {
    const row = Float32Array.of(...inputWeights(weights, absent).filter(isUsed), ...biases(absent));
    kernel.call.setParameters(kernel.put(row), row.length);
    papers.each(kernel.call.scorePapers);
  }
}

function cutDown(paper: HeldPaper, from: FitKernel, to: FitKernel): HeldPaper {
  const { own, weight, absent } = paper;
  const first = from.call.scoresOf(paper.address) >> 2;
  const scores = from.floats.subarray(first, first + from.labelCount);
  // True labels get no place of right, or the fit would learn to favour what the pilot rejects.
  const ranks = new Int32Array(largest(paper.ranks, scores, CONTENDERS)).sort();
  const truths = placesAmong(ranks, own);

  const address = to.putPaper(ranks.length, truths, weight);
  to.call.setRanks(address, to.put(ranks));
  const listed = from.put(ranks);
  const start = from.call.copyValues(paper.address, listed, ranks.length) >> 2;
  const values = from.floats.subarray(start, start + ranks.length * from.width);
  to.floats.set(values, to.call.valuesOf(address) >> 2);
  from.call.releaseFrom(listed);
  return { address, ranks, own, truths, weight, absent };
}
