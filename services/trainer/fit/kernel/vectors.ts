// Arithmetic on runs of 64-bit numbers.

/** The least positive number, so that a chance of 0 gives a finite loss. */
const LEAST = f64.MIN_VALUE;

export function get(vector: usize, index: i32): f64 {
  return load<f64>(vector + 8 * index);
}

export function add(vector: usize, index: i32, amount: f64): void {
  store<f64>(vector + 8 * index, get(vector, index) + amount);
}

export function addPair(at: usize, pair: v128): void {
  v128.store(at, f64x2.add(v128.load(at), pair));
}

export function addScaled(to: usize, from: usize, scale: f64, length: i32): void {
  const scales = f64x2.splat(scale);
  let i = 0;
  for (; i + 1 < length; i += 2) addPair(to + 8 * i, f64x2.mul(scales, v128.load(from + 8 * i)));
  if (i < length) add(to, i, scale * get(from, i));
}

/** Two 32-bit numbers, widened. */
export function loadFloatPair(at: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(at));
}

/** A paper's true labels are their number and then their places, as 32-bit integers. */
export function truthCount(truths: usize): i32 {
  return load<i32>(truths);
}

export function truthAt(truths: usize, index: i32): i32 {
  return load<i32>(truths + 4 * index, 4);
}

/** Turns scores into chances in place, and gives the log loss summed over the true labels. */
export function softmaxLoss(scores: usize, length: i32, truths: usize): f64 {
  let largest = get(scores, 0);
  for (let i = 1; i < length; i++) largest = max(largest, get(scores, i));
  let sum: f64 = 0;
  for (let i = 0; i < length; i++) {
    const odds = Math.exp(get(scores, i) - largest);
    store<f64>(scores + 8 * i, odds);
    sum += odds;
  }
  const perSum = 1 / sum;
  for (let i = 0; i < length; i++) store<f64>(scores + 8 * i, get(scores, i) * perSum);
  let loss: f64 = 0;
  for (let i = 0; i < truthCount(truths); i++) {
    loss -= Math.log(max(get(scores, truthAt(truths, i)), LEAST));
  }
  return loss;
}
