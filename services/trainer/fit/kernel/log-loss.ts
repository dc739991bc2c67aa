// The log loss of held-out papers, with its derivatives. The parameters are the inputs' weights
// and then a bias for each label, or none where papers have shortlists.

import { allocate, allocateZeros } from "../../../../shared/kernel/arena";
import { labelCount, width } from "./held-out";
import {
  add,
  addPair,
  addScaled,
  get,
  loadFloatPair,
  softmaxLoss,
  truthAt,
  truthCount,
} from "./vectors";

/** Labels less likely than this add almost nothing to the curvature, and are most of its cost. */
const NEGLIGIBLE = 1e-3;
/** Likewise for the gradient. */
const VANISHING = 1e-9;

let parameters: usize = 0;
let hasBiases = false;
let size = 0;
let gradient: usize = 0;
/** The lower triangle, or 0 if it is not wanted. */
let hessian: usize = 0;
let chances: usize = 0;
let expected: usize = 0;
let deviation: usize = 0;

export function setParameters(at: usize, biases: i32): void {
  parameters = at;
  hasBiases = biases > 0;
  size = width + biases;
}

/** Gives the place of the gradient, which the Hessian follows. */
export function startLoss(withCurvature: bool): usize {
  gradient = allocateZeros(8 * size * i32(withCurvature ? size + 1 : 1));
  hessian = withCurvature ? gradient + 8 * size : 0;
  chances = allocate(8 * labelCount);
  expected = allocate(8 * width);
  deviation = allocate(8 * width);
  return gradient;
}

export function scorePaper(values: usize, labels: i32, scores: usize): void {
  for (let label = 0; label < labels; label++) {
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
    store<f64>(scores + 8 * label, hasBiases ? score + get(parameters, width + label) : score);
  }
}

/** Adds a paper to the derivatives, and gives its loss. Its scores are multiplied by `scale`. */
export function addLoss(values: usize, labels: i32, truths: usize, weight: f64, scale: f64): f64 {
  scorePaper(values, labels, chances);
  for (let label = 0; label < labels; label++)
    store<f64>(chances + 8 * label, scale * get(chances, label));
  const loss = softmaxLoss(chances, labels, truths);
  const pull = weight * scale;
  const mass = pull * truthCount(truths);

  sumExpected(values, labels, VANISHING);
  addScaled(gradient, expected, mass, width);
  if (hasBiases) addScaled(gradient + 8 * width, chances, mass, labels);
  for (let i = 0; i < truthCount(truths); i++) {
    addValues(gradient, values + 4 * width * truthAt(truths, i), -pull);
    if (hasBiases) add(gradient, width + truthAt(truths, i), -pull);
  }

  if (hessian !== 0) addCurvatures(values, labels, mass * scale);
  return weight * loss;
}

function sumExpected(values: usize, labels: i32, leastChance: f64): void {
  memory.fill(expected, 0, 8 * width);
  for (let label = 0; label < labels; label++) {
    const chance = get(chances, label);
    if (chance >= leastChance) addValues(expected, values + 4 * width * label, chance);
  }
}

/** That of a softmax over the likely labels alone. Merely dropping terms could make it indefinite. */
function addCurvatures(values: usize, labels: i32, mass: f64): void {
  let likely: f64 = 0;
  for (let label = 0; label < labels; label++) {
    if (get(chances, label) >= NEGLIGIBLE) likely += get(chances, label);
  }
  for (let label = 0; label < labels; label++) {
    const chance = get(chances, label);
    if (chance >= NEGLIGIBLE) store<f64>(chances + 8 * label, chance / likely);
  }
  sumExpected(values, labels, NEGLIGIBLE);
  for (let label = 0; label < labels; label++) {
    const chance = get(chances, label);
    if (hasBiases) add(hessian, (width + label) * (size + 1), mass * chance * (1 - chance));
    if (chance >= NEGLIGIBLE) addCurvature(values + 4 * width * label, label, mass * chance);
  }
}

function addValues(to: usize, own: usize, scale: f64): void {
  const scales = f64x2.splat(scale);
  for (let i = 0; i < width; i += 2) {
    addPair(to + 8 * i, f64x2.mul(scales, loadFloatPair(own + 4 * i)));
  }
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
  if (!hasBiases) return;
  const biasRow = hessian + 8 * size * (width + label);
  addScaled(biasRow, deviation, chance, width);
  for (let other = 0; other < label; other++) {
    const otherChance = get(chances, other);
    if (otherChance >= NEGLIGIBLE) add(biasRow, width + other, -chance * otherChance);
  }
}
