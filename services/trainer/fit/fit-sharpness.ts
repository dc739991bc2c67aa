import type { Sharpness } from "../../../shared/model/blend/scores.js";
import { factor } from "./newton.js";
import type { PaperList } from "./paper-list.js";

/** Keeps a small sample near where it starts. */
const PENALTY = 10;
const PENALTIES = { strengths: Float64Array.of(PENALTY, PENALTY) };
/** The papers judged have also chosen the weights, which flatters a sample of about so many. */
const FLATTERY = { papers: 20, logScale: 0.4 };
const MAX_STEPS = 12;
const LONGEST_STEP = 0.5;
const SHORTEST_STEP = 0.02;
/** Below -1, a longer lead would mean less confidence. */
const LEAST_EXPONENT = -0.95;

/**
 * Makes the best label's confidence match how often it is right: minimises the log loss of "right
 * or wrong" by Fisher scoring.
 */
export function fitSharpness(list: PaperList, toward: Sharpness): Sharpness {
  const fitted: Sharpness = [...toward];
  for (let step = 0; step < MAX_STEPS; step++) {
    const { slopes, information } = derivativesAt(list, fitted);
    const gradient = fitted.map((value, i) => slopes[i]! + PENALTY * (value - toward[i]!));
    const move = factor(information, PENALTIES).solve(gradient);
    const exponentMove = Math.min(move[1]!, fitted[1] - LEAST_EXPONENT);
    const length = Math.hypot(move[0]!, move[1]!);
    // A move that the bound cuts is cut as a whole, so that it still leads downhill.
    const share = Math.min(1, LONGEST_STEP / length, move[1]! > 0 ? exponentMove / move[1]! : 1);
    fitted[0] -= share * move[0]!;
    fitted[1] -= share * move[1]!;
    if (share * length < SHORTEST_STEP) break;
  }
  const count = list.papers.reduce((sum, { weight }) => sum + weight, 0);
  const flattery = (FLATTERY.logScale * FLATTERY.papers) / (FLATTERY.papers + count);
  return [fitted[0] - flattery, fitted[1]];
}

function derivativesAt(list: PaperList, sharpness: Sharpness) {
  const { call } = list.kernel;
  const row = call.allocateRow();
  const at = call.allocateZeros(8 * 5);
  list.each(call.addSharpness, ...sharpness, row, at);
  call.releaseFrom(row);
  const sums = list.kernel.take(at, 5);
  return { slopes: sums, information: Float64Array.of(sums[2]!, 0, sums[3]!, sums[4]!) };
}
