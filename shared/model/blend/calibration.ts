/** What turns the labels' shares of the softmax into chances. */
export interface Calibration {
  /** For sets of labels: the weights of `chanceInputs`, for the chance of having a label. */
  member?: number[];
  /** The chance from which a label joins the set. */
  cut?: number;
  /** The same weights for the best label's ancestor at each level, broadest first. */
  levels?: number[][];
  /** How like its label's other papers a paper usually is. See `chanceOfAnyLabel`. */
  typicalCosine?: number;
}

/** With these weights, a chance is its share. */
export const PLAIN_CHANCE = [1, 0, 0, 0, 0];
export const DEFAULT_CUT = 0.3;
/** A label with a smaller share never joins a set. */
export const LEAST_SHARE = 1e-3;

/** Keeps a share of 0 or 1 from an infinite logarithm. */
const EDGE = 1e-6;

export function chanceInputs(share: number, bestShare: number): number[] {
  const logShare = Math.log(share + EDGE);
  return [logShare - Math.log(1 - share + EDGE), logShare, share, Math.log(bestShare), 1];
}

export function chanceOf(share: number, bestShare: number, weights = PLAIN_CHANCE): number {
  const inputs = chanceInputs(share, bestShare);
  const logOdds = inputs.reduce((sum, input, i) => sum + input * weights[i]!, 0);
  return 1 / (1 + Math.exp(-logOdds));
}

/** How cosines spread, both within a label and between unrelated papers. */
const COSINE_SPREAD = 0.15;
const FOREIGN_ODDS = 4;

export interface Coverage {
  papers: number;
  labels: number;
  typicalCosine: number;
  /** Between the paper and its best label. Undefined if none of its words has a meaning. */
  cosine: number | undefined;
}

/**
 * The chance that a paper belongs under any of the model's labels. Softmax takes that for granted,
 * and so a model of one label would be sure of everything. Both doubts fade as labels and papers
 * grow: that any next paper brings a new label, and that this one does because its cosine is more
 * like an unrelated paper's, 0, than like a typical one.
 */
export function chanceOfAnyLabel({ papers, labels, typicalCosine, cosine }: Coverage): number {
  let odds = 1 / (papers + 1);
  if (cosine !== undefined) {
    const evidence = (typicalCosine * (typicalCosine / 2 - cosine)) / COSINE_SPREAD ** 2;
    odds += (FOREIGN_ODDS / Math.sqrt(papers + 1)) * Math.exp(evidence);
  }
  return 1 / (1 + odds / labels ** 3);
}
