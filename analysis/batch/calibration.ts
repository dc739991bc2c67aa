import { softmax } from "../../shared/softmax.js";
import type { BatchOptions } from "../options.js";
import type { TermTable } from "../vectors/term-table.js";
import { assignFolds, type HeldOut, holdOutFold } from "./fit.js";

const FOLDS = 5;
/** One number is fitted, so more papers than this add only time. */
const ENOUGH_PAPERS = 3000;
const MOST_SHARPNESS = 1e4;
const BISECTIONS = 16;

/**
 * An SVM's scores are margins, not log odds. This finds the factor that makes their softmax a
 * probability, on training papers scored by models that did not learn them. It changes no ranking.
 */
export function calibrate(table: TermTable, options: BatchOptions): number {
  const foldOf = assignFolds(table, FOLDS);
  let papers: HeldOut[] = [];
  for (let fold = 0; fold < FOLDS && papers.length < ENOUGH_PAPERS; fold++) {
    papers = papers.concat(
      holdOutFold(table, foldOf, fold, options).filter(({ scores }) => scores),
    );
  }
  return papers.length > 0 ? bestSharpness(papers) : 1;
}

/** The log loss is convex in the factor, so its least value is where its slope changes sign. */
function bestSharpness(papers: HeldOut[]): number {
  let low = 1 / MOST_SHARPNESS;
  let high = MOST_SHARPNESS;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = Math.sqrt(low * high);
    if (slopeAt(middle, papers) < 0) low = middle;
    else high = middle;
  }
  return Math.sqrt(low * high);
}

function slopeAt(sharpness: number, papers: HeldOut[]): number {
  // As if one more paper had gone wrong, so that a few easy papers do not prove certainty.
  const doubt = 1 / (papers.length + 2);
  const shares = new Float64Array(papers[0]!.scores!.length);
  let slope = 0;
  for (const { label, scores } of papers) {
    for (let i = 0; i < shares.length; i++) shares[i] = sharpness * scores![i]!;
    softmax(shares);
    for (let i = 0; i < shares.length; i++) {
      const target = i === label ? 1 - doubt : doubt / (shares.length - 1);
      slope += (shares[i]! - target) * scores![i]!;
    }
  }
  return slope;
}
