import { addProduct, scaleFloats, sumLanes } from "../../../../shared/kernel/floats";
import { Paper } from "./papers";

/** Odds with a smaller logarithm are 0. Products of tiny numbers are very slow. */
const LEAST_LOG: f32 = -40;
const LOWEST: f32 = -1e30;

/** e to the power of four numbers that are at most 0, to about seven digits. */
export function exp(logs: v128): v128 {
  const least = f32x4.splat(LEAST_LOG);
  const bounded = f32x4.pmax(logs, least);
  const twos = f32x4.nearest(f32x4.mul(bounded, f32x4.splat(f32(Math.LOG2E))));
  const rest = addProduct(bounded, twos, f32x4.splat(-f32(Math.LN2)));
  let series = addProduct(f32x4.splat(1.0 / 120), rest, f32x4.splat(1.0 / 720));
  series = addProduct(f32x4.splat(1.0 / 24), rest, series);
  series = addProduct(f32x4.splat(1.0 / 6), rest, series);
  series = addProduct(f32x4.splat(1.0 / 2), rest, series);
  series = addProduct(f32x4.splat(1), rest, series);
  series = addProduct(f32x4.splat(1), rest, series);
  const scaled = i32x4.add(series, i32x4.shl(i32x4.trunc_sat_f32x4_s(twos), 23));
  return v128.and(scaled, f32x4.ge(logs, least));
}

/** Fills the rest of a row's last vector with scores that have no chance. */
export function closeRow(scores: usize, labels: i32): void {
  v128.store(scores + 4 * labels, f32x4.splat(LOWEST));
}

/** For a closed row. */
function largestOf(scores: usize, labels: i32): f32 {
  let lanes = v128.load(scores);
  for (let i = 4; i < labels; i += 4) lanes = f32x4.pmax(lanes, v128.load(scores + 4 * i));
  const halves = f32x4.pmax(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return max(f32x4.extract_lane(halves, 0), f32x4.extract_lane(halves, 1));
}

/** Turns a row of scores into chances in place, and gives the paper's log loss. */
export function softmaxLoss(scores: usize, paper: Paper): f64 {
  const labels = paper.labels;
  closeRow(scores, labels);
  const largest = largestOf(scores, labels);
  let loss: f32 = 0;
  for (let i = 0; i < paper.truthCount; i++)
    loss += largest - load<f32>(scores + 4 * paper.truth(i));
  let sums = f32x4.splat(0);
  for (let at = scores; at < scores + 4 * labels; at += 16) {
    const odds = exp(f32x4.sub(v128.load(at), f32x4.splat(largest)));
    v128.store(at, odds);
    sums = f32x4.add(sums, odds);
  }
  const sum = sumLanes(sums);
  scaleFloats(scores, scores, 1 / sum, labels);
  return paper.weight * (loss + f32(paper.truthCount) * Mathf.log(sum));
}

/** Turns those chances into the slopes of the loss by the scores, times `scale`. */
export function toSlopes(chances: usize, paper: Paper, scale: f32): void {
  const pull = paper.weight * scale;
  scaleFloats(chances, chances, pull * f32(paper.truthCount), paper.labels);
  for (let i = 0; i < paper.truthCount; i++) {
    const at = chances + 4 * paper.truth(i);
    store<f32>(at, load<f32>(at) - pull);
  }
}

/** Adds one block's 32-bit sums to the 64-bit sums of all blocks, and clears them. */
export function carry(blockSums: usize, sums: usize, length: i32): void {
  for (let i = 0; i < length; i++) {
    store<f64>(sums + 8 * i, load<f64>(sums + 8 * i) + f64(load<f32>(blockSums + 4 * i)));
    store<f32>(blockSums + 4 * i, 0);
  }
}
