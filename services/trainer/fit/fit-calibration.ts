import type { Ancestry } from "../../../shared/model/blend/ancestry.js";
import {
  type Calibration,
  chanceInputs,
  chanceOf,
  DEFAULT_CUT,
  LEAST_SHARE,
  PLAIN_CHANCE,
} from "../../../shared/model/blend/calibration.js";
import { bestPlace } from "../../../shared/model/blend/scores.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import { COSINE_VIEW } from "../../../shared/model/meaning/views.js";
import type { HeldOut } from "./held-out.js";
import { type Derivatives, newton } from "./newton.js";
import type { ScoredPaper } from "./paper-list.js";

/** Keeps a small sample near where it starts. */
const PENALTY = 3;
const CUT_PRIOR_LABELS = 30;
const TOLERANCE = 1e-5;
/** Deeper levels than this keep their shares. */
const MOST_LEVELS = 16;
/** What `typicalCosine` is before any paper, and for how many papers that counts. */
const USUAL_COSINE = { value: 0.35, papers: 3 };

/** A label or an ancestor that a paper may have. */
interface Case {
  share: number;
  bestShare: number;
  isTrue: boolean;
}

/** The mean cosine of a paper to the other papers of its label. */
export function typicalCosineOf({ list, groups }: HeldOut): number {
  const { call, floats, width } = list.kernel;
  if (!groups.includes("cosine")) return 0;
  const column = groups.indexOf("ridge") * VIEWS + COSINE_VIEW;
  let sum = USUAL_COSINE.value * USUAL_COSINE.papers;
  let count = USUAL_COSINE.papers;
  for (const { address, truths } of list.papers) {
    const start = (call.valuesOf(address) >> 2) + column;
    for (const place of truths) sum += floats[start + place * width]!;
    count += truths.length;
  }
  return sum / count;
}

/** For sets of labels: the chance of having each, and where to cut. `scores` must be shares. */
export function fitMembership(papers: readonly ScoredPaper[], prior: Calibration): Calibration {
  const best: Case[] = [];
  const others: Case[] = [];
  for (const { scores, truths } of papers) {
    const first = bestPlace(scores);
    scores.forEach((share, place) => {
      if (share < LEAST_SHARE) return;
      const found = { share, bestShare: scores[first]!, isTrue: truths.includes(place) };
      (place === first ? best : others).push(found);
    });
  }
  const member = fitChances([...best, ...others], prior.member);
  const chances = others.map(({ share, bestShare }) => chanceOf(share, bestShare, member));
  const trueLabels = papers.reduce((sum, { own }) => sum + own.length, 0);

  // With honest chances, F1 is largest where the cut is half of it. That is steadier than a search.
  let cut = DEFAULT_CUT;
  for (let round = 0; round < 4; round++) {
    const chosen = [...best, ...others.filter((_, i) => chances[i]! >= cut)];
    const right = chosen.filter(({ isTrue }) => isTrue).length;
    const usual = (prior.cut ?? DEFAULT_CUT) * CUT_PRIOR_LABELS;
    cut = (right + usual) / (chosen.length + trueLabels + CUT_PRIOR_LABELS);
  }
  return { member, cut };
}

/** For paths: the chance that the best label's ancestor is right, at each level. */
export function fitLevels(
  papers: readonly ScoredPaper[],
  ancestry: Ancestry,
  prior: Calibration,
): Calibration {
  const levels: Case[][] = [];
  for (const { scores, ranks, own } of papers) {
    const first = bestPlace(scores);
    const depth = Math.min(ancestry.depthOf(ranks[first]!), MOST_LEVELS);
    for (let level = 0; level < depth; level++) {
      const id = ancestry.idAt(ranks[first]!, level);
      levels[level] ??= [];
      levels[level]!.push({
        share: ancestry.shareAt(level, ranks, scores, first),
        bestShare: scores[first]!,
        isTrue: own.some((rank) => ancestry.idAt(rank, level) === id),
      });
    }
  }
  return { levels: levels.map((cases, level) => fitChances(cases, prior.levels?.[level])) };
}

/** A logistic regression on `chanceInputs`. */
function fitChances(cases: readonly Case[], toward = PLAIN_CHANCE): number[] {
  const size = toward.length;
  const inputs = new Float64Array(cases.length * size);
  cases.forEach(({ share, bestShare }, i) => {
    inputs.set(chanceInputs(share, bestShare), i * size);
  });

  function lossAt(point: Float64Array): Derivatives {
    const gradient = new Float64Array(size);
    const hessian = new Float64Array(size ** 2);
    let loss = 0;
    for (let i = 0, at = 0; i < cases.length; i++, at += size) {
      let logOdds = 0;
      for (let k = 0; k < size; k++) logOdds += point[k]! * inputs[at + k]!;
      const chance = 1 / (1 + Math.exp(-logOdds));
      const truth = Number(cases[i]!.isTrue);
      loss -= Math.log(Math.max(truth ? chance : 1 - chance, Number.MIN_VALUE));
      for (let row = 0; row < size; row++) {
        const input = inputs[at + row]!;
        gradient[row]! += (chance - truth) * input;
        for (let k = 0; k <= row; k++) {
          hessian[row * size + k]! += chance * (1 - chance) * input * inputs[at + k]!;
        }
      }
    }
    return { loss, gradient, hessian };
  }

  const penalty = {
    toward: Float64Array.from(toward),
    strengths: new Float64Array(size).fill(PENALTY),
  };
  return Array.from(newton(lossAt, penalty, TOLERANCE * cases.length));
}
