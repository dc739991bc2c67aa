import { type BlendWeights, type Group, withId } from "./weights.js";

type Inputs = Partial<Record<Group, number[]>>;

const COUNTS_ALONE: Inputs = {
  keyword: [1, 0.05, 0.2, 0.1],
  author: [0.5, 0.1, 0.15, 0],
  pair: [0.3, 0, 0, 0],
  venue: [0.5, 0.1, 0.15, 0],
  abstract: [0, 0.05, 0.2, 0.2],
  bigram: [0.3, 0.06, 0.1, 0],
  stem: [0.7, 0, 0.2, 0.2],
  "venue-word": [0.3, 0, 0.2, 0],
  dimension: [0.5, 0.05, 0.2, 0.4],
  label: [0, 0, 0, 10],
};

const WITH_MEANING: Inputs = {
  keyword: [0.2, 0, 0.1, 0.01],
  author: [0.5, 0.1, 0.15, 0],
  pair: [0.3, 0, 0, 0],
  venue: [0.3, 0.08, 0.13, 0],
  abstract: [0, 0.05, 0, 0.08],
  bigram: [0.2, 0.03, 0.02, 0],
  stem: [0.1, 0.05, 0, 0],
  "venue-word": [0.1, 0.05, 0, 0],
  "title-in-abstracts": [0, 0.04, 0, 0.06],
  "abstract-in-titles": [0.2, 0.03, 0, 0.03],
  ridge: [1.3, 0, 0, -1.1],
  cosine: [8, 7, 0, -4.5],
  nearest: [0, 0, 0, 0],
  label: [0.5, 0.3, -0.3, 10],
};

/** A shortlist has views of its own. */
const SHORTLISTED: Inputs = {
  keyword: [0, 0.1, 0, 0.15],
  author: [0, 0.25, 0.25, 0.25],
  pair: [0, 0, 0, 0],
  venue: [0, 0.1, 0.15, 0.1],
  abstract: [0, 0.3, 0.05, 0.1],
  bigram: [0, 0.05, 0.15, 0.15],
  stem: [0, 0.15, 0, 0.05],
  "venue-word": [0, 0, 0, 0],
  dimension: [0, 0.3, 0.05, 0.1],
  label: [-0.3, 0, -0.5, 10],
};

const SHORTLISTED_WITH_MEANING: Inputs = {
  ...SHORTLISTED,
  "title-in-abstracts": [0, 0.2, 0, 0.05],
  "abstract-in-titles": [0, 0, 0, 0],
  ridge: [0, 0, 0, 0],
  cosine: [7.7, 11, 3.3, -11],
};

/**
 * Where a fit starts and what it shrinks toward, so that a model of twenty papers, or of none,
 * behaves. They are rounded from fits to small models of the training corpora, on papers that
 * those had not learned. Larger models fit their own.
 */
export function builtInWeights(shortlist: boolean, hasMeaning: boolean): BlendWeights {
  const [alone, withMeaning] = shortlist
    ? [SHORTLISTED, SHORTLISTED_WITH_MEANING]
    : [COUNTS_ALONE, WITH_MEANING];
  return withId({
    shortlist,
    priorFloor: 1 / 8,
    inputs: hasMeaning ? withMeaning : alone,
    labels: [],
    biases: [],
    links: [],
    offsets: [],
    sharpness: [0, 0],
    calibration: { typicalCosine: 0 },
  });
}

/** For a model that has not been fitted yet. */
export const BUILT_IN_WEIGHTS = builtInWeights(false, false);
