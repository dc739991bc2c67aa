// The lower triangle of the log loss's Hessian. It has 64-bit numbers, as many inputs are nearly
// alike and rounding could make it indefinite.

import { allocate } from "../../../../shared/kernel/arena";
import { add, addPair, addScaled, get } from "../../../../shared/kernel/doubles";
import { Paper, width } from "./papers";

/** Labels less likely than this add almost nothing, and would be most of the cost. */
const NEGLIGIBLE: f32 = 1e-3;

let hessian: usize = 0;
let size = 0;
let mean: usize = 0;
let deviation: usize = 0;

export function startCurvature(at: usize, parameters: i32): void {
  hessian = at;
  size = parameters;
  mean = allocate(8 * width);
  deviation = allocate(8 * width);
}

/**
 * That of a softmax over the likely labels alone: the covariance of their values, built up a label
 * at a time. Merely dropping terms could make it indefinite.
 */
export function addCurvature(paper: Paper, chances: usize): void {
  const mass = f64(paper.weight * paper.scale * paper.scale) * f64(paper.truthCount);
  let likely: f64 = 0;
  for (let label = 0; label < paper.labels; label++) likely += likelyChance(chances, label);

  memory.fill(mean, 0, 8 * width);
  let seen: f64 = 0;
  for (let label = 0; label < paper.labels; label++) {
    const chance = likelyChance(chances, label) / likely;
    if (chance === 0) continue;
    deviate(paper, label);
    if (seen > 0) addSquare((mass * chance * seen) / (seen + chance));
    seen += chance;
    addScaled(mean, deviation, chance / seen, width);
  }
  if (size > width) addBiases(paper, chances, likely, mass);
}

function likelyChance(chances: usize, label: i32): f64 {
  const chance = load<f32>(chances + 4 * label);
  return chance >= NEGLIGIBLE ? chance : 0;
}

function deviate(paper: Paper, label: i32): void {
  const own = paper.values + 4 * width * label;
  for (let i = 0; i < width; i += 2) {
    const pair = f64x2.promote_low_f32x4(v128.load64_zero(own + 4 * i));
    v128.store(deviation + 8 * i, f64x2.sub(pair, v128.load(mean + 8 * i)));
  }
}

/** Two rows at a time. The cell above the diagonal that this also fills is never read. */
function addSquare(scale: f64): void {
  for (let i = 0; i < width; i += 2) {
    // A field that the paper lacks leaves its inputs at 0.
    if (!v128.any_true(v128.load(deviation + 8 * i))) continue;
    const upperRow = hessian + 8 * size * i;
    const lowerRow = upperRow + 8 * size;
    const upper = f64x2.splat(scale * get(deviation, i));
    const lower = f64x2.splat(scale * get(deviation, i + 1));
    for (let at = 0; at <= 8 * i; at += 16) {
      const pair = v128.load(deviation + at);
      addPair(upperRow + at, f64x2.mul(upper, pair));
      addPair(lowerRow + at, f64x2.mul(lower, pair));
    }
  }
}

function addBiases(paper: Paper, chances: usize, likely: f64, mass: f64): void {
  for (let label = 0; label < paper.labels; label++) {
    const column = width + paper.rank(label);
    const row = hessian + 8 * size * column;
    const chance = likelyChance(chances, label) / likely;
    if (chance === 0) {
      add(row, column, mass * load<f32>(chances + 4 * label));
      continue;
    }
    add(row, column, mass * chance * (1 - chance));
    deviate(paper, label);
    addScaled(row, deviation, mass * chance, width);
    for (let other = 0; other < label; other++) {
      add(row, width + paper.rank(other), (-mass * chance * likelyChance(chances, other)) / likely);
    }
  }
}

/** Fills in the upper triangle. */
export function mirrorCurvature(): void {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < row; column++) {
      store<f64>(hessian + 8 * (column * size + row), get(hessian, row * size + column));
    }
  }
}

/** Adds the top left corner of the Hessian, times `factor`, to a block of a larger matrix. */
export function spreadCurvature(
  to: usize,
  stride: i32,
  rows: i32,
  columns: i32,
  factor: f64,
): void {
  for (let row = 0; row < rows; row++) {
    addScaled(to + 8 * stride * row, hessian + 8 * size * row, factor, columns);
  }
}
