// The log loss of held-out papers, with its derivatives. The parameters are the inputs' weights
// and then a bias for each label.

import { allocate, allocateZeros } from "../../../../shared/kernel/arena";
import { labelCount, width } from "./held-out";
import { add, addPair, addScaled, get, loadFloatPair, softmaxLoss } from "./vectors";

/** Labels less likely than this add almost nothing to the curvature, and are most of its cost. */
const NEGLIGIBLE = 1e-3;

let parameters: usize = 0;
let firstBias = 0;
let size = 0;
let gradient: usize = 0;
/** The lower triangle. */
let hessian: usize = 0;
let chances: usize = 0;
let expected: usize = 0;
let deviation: usize = 0;

export function setParameters(at: usize, inputs: i32): void {
  parameters = at;
  firstBias = inputs;
  size = inputs + labelCount;
}

/** Gives the place of the gradient, which the Hessian follows. */
export function startLoss(): usize {
  gradient = allocateZeros(8 * size * (size + 1));
  hessian = gradient + 8 * size;
  chances = allocate(8 * labelCount);
  expected = allocate(8 * width);
  deviation = allocate(8 * width);
  return gradient;
}

export function scorePaper(values: usize, scores: usize): void {
  for (let label = 0; label < labelCount; label++) {
    const own = values + 4 * width * label;
    let even = f64x2.splat(0);
    let odd = f64x2.splat(0);
    for (let i = 0; i < width; i += 4) {
      const weights = parameters + 8 * i;
      even = f64x2.add(even, f64x2.mul(v128.load(weights), loadFloatPair(own + 4 * i)));
      odd = f64x2.add(odd, f64x2.mul(v128.load(weights, 16), loadFloatPair(own + 4 * i + 8)));
    }
    const sum = f64x2.add(even, odd);
    const score = f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
    store<f64>(scores + 8 * label, score + get(parameters, firstBias + label));
  }
}

/** Adds a paper to the derivatives, and gives its loss. */
export function addLoss(values: usize, truth: i32): f64 {
  scorePaper(values, chances);
  const loss = softmaxLoss(chances, labelCount, truth);
  addGradient(values, truth);
  for (let label = 0; label < labelCount; label++) {
    const chance = get(chances, label);
    add(hessian, (firstBias + label) * (size + 1), chance * (1 - chance));
    if (chance >= NEGLIGIBLE) addCurvature(values + 4 * width * label, label, chance);
  }
  return loss;
}

function addGradient(values: usize, truth: i32): void {
  for (let i = 0; i < width; i += 4) {
    let even = f64x2.splat(0);
    let odd = f64x2.splat(0);
    for (let label = 0; label < labelCount; label++) {
      const chance = v128.load64_splat(chances + 8 * label);
      const at = values + 4 * (width * label + i);
      even = f64x2.add(even, f64x2.mul(chance, loadFloatPair(at)));
      odd = f64x2.add(odd, f64x2.mul(chance, loadFloatPair(at + 8)));
    }
    v128.store(expected + 8 * i, even);
    v128.store(expected + 8 * i, odd, 16);
  }
  const own = values + 4 * width * truth;
  for (let i = 0; i < width; i += 2) {
    addPair(gradient + 8 * i, f64x2.sub(v128.load(expected + 8 * i), loadFloatPair(own + 4 * i)));
  }
  addScaled(gradient + 8 * firstBias, chances, 1, labelCount);
  add(gradient, firstBias + truth, -1);
}

function addCurvature(own: usize, label: i32, chance: f64): void {
  for (let i = 0; i < width; i += 2) {
    v128.store(
      deviation + 8 * i,
      f64x2.sub(loadFloatPair(own + 4 * i), v128.load(expected + 8 * i)),
    );
  }
  // Two rows at a time. The cell above the diagonal that this also fills is never read.
  for (let i = 0; i < width; i += 2) {
    const upperRow = hessian + 8 * size * i;
    const lowerRow = upperRow + 8 * size;
    const upper = f64x2.splat(chance * get(deviation, i));
    const lower = f64x2.splat(chance * get(deviation, i + 1));
    for (let at = 0; at <= 8 * i; at += 16) {
      const pair = v128.load(deviation + at);
      addPair(upperRow + at, f64x2.mul(upper, pair));
      addPair(lowerRow + at, f64x2.mul(lower, pair));
    }
  }
  const biasRow = hessian + 8 * size * (firstBias + label);
  addScaled(biasRow, deviation, chance, width);
  for (let other = 0; other < label; other++) {
    const otherChance = get(chances, other);
    if (otherChance >= NEGLIGIBLE) add(biasRow, firstBias + other, -chance * otherChance);
  }
}
