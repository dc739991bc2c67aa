// Arithmetic on runs of 64-bit numbers.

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

export function dot(a: usize, b: usize, length: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i = 0;
  for (; i + 3 < length; i += 4) {
    even = f64x2.add(even, f64x2.mul(v128.load(a + 8 * i), v128.load(b + 8 * i)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(a + 8 * i, 16), v128.load(b + 8 * i, 16)));
  }
  const both = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
  for (; i < length; i++) sum += get(a, i) * get(b, i);
  return sum;
}
