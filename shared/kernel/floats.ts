// Arithmetic on 32-bit numbers, four at a time. A run's length is rounded up to whole vectors.

export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

export function sumLanes(lanes: v128): f32 {
  const halves = f32x4.add(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

/** `sumLanes` of four vectors. */
export function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const early = f32x4.add(f32x4.shuffle(a, b, 0, 1, 4, 5), f32x4.shuffle(a, b, 2, 3, 6, 7));
  const late = f32x4.add(f32x4.shuffle(c, d, 0, 1, 4, 5), f32x4.shuffle(c, d, 2, 3, 6, 7));
  return f32x4.add(f32x4.shuffle(early, late, 0, 2, 4, 6), f32x4.shuffle(early, late, 1, 3, 5, 7));
}

export function addScaledFloats(to: usize, from: usize, scale: f32, length: i32): void {
  const scales = f32x4.splat(scale);
  for (let at: usize = 0; at < usize(4 * length); at += 16) {
    v128.store(to + at, addProduct(v128.load(to + at), v128.load(from + at), scales));
  }
}

export function scaleFloats(to: usize, from: usize, scale: f32, length: i32): void {
  const scales = f32x4.splat(scale);
  for (let at: usize = 0; at < usize(4 * length); at += 16) {
    v128.store(to + at, f32x4.mul(v128.load(from + at), scales));
  }
}

export function dotFloats(a: usize, b: usize, length: i32): f32 {
  let sums = f32x4.splat(0);
  for (let at: usize = 0; at < usize(4 * length); at += 16) {
    sums = addProduct(sums, v128.load(a + at), v128.load(b + at));
  }
  return sumLanes(sums);
}
