import type { Cholesky } from "../../../shared/cholesky/cholesky.js";
import { FIELDS } from "../../../shared/model/blend/fields.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import type { Group } from "../../../shared/model/blend/weights.js";
import { fitSharpness } from "./fit-sharpness.js";
import type { HeldOut } from "./held-out.js";
import { LogLoss } from "./log-loss.js";
import { factor, newton, type Penalty, penalise } from "./newton.js";
import { PaperList } from "./paper-list.js";
import { Parameters } from "./parameters.js";
import { minimise } from "./quasi-newton.js";

/**
 * Chosen by held-out loss on models of 50 to 2,000 papers. Counts are held hardest, or those of a
 * single paper would drown the meaning.
 */
const PENALTIES: Partial<Record<Group, number>> = { ridge: 1, cosine: 1, nearest: 1, label: 10 };
const COUNTS_PENALTY = 300;
const BIAS_PENALTY = 10;
const CORRECTION_FIRMNESS = 2;
/**
 * Only a missing title corrects the weights of an abstract's words. The other fields gain nothing
 * there, and a classifier would have to cache each word's scores once for each mix of them.
 */
const TITLE_ROW = 1 + FIELDS.indexOf("title");
const FIXED = 1e15;
/** The built-in weights suit few papers, so their hold is halved at this many and fades after. */
const FADING_PAPERS = 1000;
/** The fit stops when a step promises less than this much loss a paper. */
const TOLERANCE = 2e-4;
/** Curvature is costly and need not be exact, so it is taken from about this many papers. */
const ROUGH_PAPERS = 2000;
const ROUGH_CELLS = 100_000;
const MAX_STEPS = 20;
/** Tempered weights call for a steeper sharpness than the rough ones show. */
const TEMPER = 1.4;

/** What the fit starts from and shrinks toward. */
export interface InputPrior {
  /** `ROWS` rows, each of the held-out groups' weights and then any biases. */
  rows: number[][];
  /** By column: how many times harder than usual it is held to these. */
  firmness: number[];
  /** Whether absent fields correct the biases too, and not only the weights. */
  correctsBiases: boolean;
  /** Whether a sharpness will follow. Sets of labels have none. */
  isTempered: boolean;
}

/**
 * Fits the inputs' weights, the labels' biases, and what absent fields add to each. Gives their rows,
 * and leaves the papers scored.
 */
export function fitInputs({ list, groups }: HeldOut, prior: InputPrior): number[][] {
  const { kernel, papers } = list;
  const { width } = kernel;
  const rowLength = prior.firmness.length;
  const parameters = new Parameters(papers, rowLength, prior.correctsBiases ? rowLength : width);
  const strengths = parameters.each((row, column) => {
    const group = groups[Math.floor(column / VIEWS)];
    if (group === "abstract" && row > TITLE_ROW) return FIXED;
    const usual = group ? (PENALTIES[group] ?? COUNTS_PENALTY) : BIAS_PENALTY;
    const firmness = prior.firmness[column]! * (row > 0 ? CORRECTION_FIRMNESS : 1);
    return (usual * firmness) / (1 + papers.length / FADING_PAPERS);
  });
  const penalty = { toward: parameters.fromRows(prior.rows), strengths };

  const roughCount = Math.min(ROUGH_PAPERS, ROUGH_CELLS / papers[0]!.ranks.length);
  const step = Math.max(1, Math.floor(papers.length / roughCount));
  const rough = new PaperList(
    kernel,
    papers.filter((_, i) => i % step === 0),
  );
  const roughLoss = new LogLoss(rough, parameters);
  const start = newton((at) => roughLoss.at(at, true), penalty, TOLERANCE * rough.papers.length);

  if (step === 1) return fitted(roughLoss, start);
  const loss = new LogLoss(list, parameters);
  if (prior.isTempered) temper(loss, rough, start);
  const curvature = factor(roughLoss.at(start, true).hessian, penalty, step);
  return fitted(loss, refine(loss, start, curvature, penalty, TOLERANCE * papers.length));

  function fitted(loss: LogLoss, point: Float64Array): number[][] {
    loss.score(point);
    return parameters.toRows(point, prior.rows);
  }
}

/**
 * Gives each paper's scores about the sharpness that they will end up with. Otherwise the few papers
 * that are wrong by a long lead would decide the weights.
 */
function temper(loss: LogLoss, rough: PaperList, point: Float64Array): void {
  const { list } = loss;
  const { call } = list.kernel;
  loss.score(point);
  const exponent = TEMPER * fitSharpness(rough, [0, 0])[1];
  const meanLogLead = list.sum(call.sumLogLeads) / list.papers.length;
  list.each(call.temper, -exponent * meanLogLead, exponent);
}

/** Goes on with all papers, in coordinates where the rough curvature is 1 in every direction. */
function refine(
  loss: LogLoss,
  start: Float64Array,
  curvature: Cholesky,
  penalty: Penalty,
  tolerance: number,
): Float64Array {
  const pointAt = (offset: Float64Array) =>
    curvature.solveUpper(offset).map((value, i) => start[i]! + value);
  function objective(offset: Float64Array, gradient: Float64Array): number {
    const point = pointAt(offset);
    const sums = penalise(loss.at(point, false), point, penalty);
    gradient.set(curvature.solveLower(sums.gradient));
    return sums.loss;
  }
  return pointAt(minimise(objective, start.length, { maxSteps: MAX_STEPS, tolerance }));
}
