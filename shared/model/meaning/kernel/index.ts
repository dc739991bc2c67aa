// Arithmetic on vectors of meaning, laid out as ../layout.ts says.

import { CONSTANT_AT, VECTOR_BYTES } from "../layout";

export { allocate, allocateZeros, releaseFrom } from "../../../kernel/arena";

/**
 * Sums words of the table, and gives the sum's length. The list has, for each word, the address of
 * its signed bytes and what to multiply them by.
 */
export function sumWords(list: usize, end: usize, to: usize): f32 {
  let squares = f32x4.splat(0);
  for (let column: usize = 0; column < usize(CONSTANT_AT); column += 16) {
    let first = f32x4.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let entry = list; entry < end; entry += 8) {
      const bytes = v128.load(load<usize>(entry) + column);
      const scale = v128.load32_splat(entry, 4);
      const low = i16x8.extend_low_i8x16_s(bytes);
      const high = i16x8.extend_high_i8x16_s(bytes);
      first = addWhole(first, i32x4.extend_low_i16x8_s(low), scale);
      second = addWhole(second, i32x4.extend_high_i16x8_s(low), scale);
      third = addWhole(third, i32x4.extend_low_i16x8_s(high), scale);
      fourth = addWhole(fourth, i32x4.extend_high_i16x8_s(high), scale);
    }
    const at = to + 4 * column;
    v128.store(at, first);
    v128.store(at, second, 16);
    v128.store(at, third, 32);
    v128.store(at, fourth, 48);
    squares = addProduct(addProduct(squares, first, first), second, second);
    squares = addProduct(addProduct(squares, third, third), fourth, fourth);
  }
  return sqrt(sumLanes(squares));
}

export function dot(a: usize, b: usize): f32 {
  let first = f32x4.splat(0);
  let second = first;
  let third = first;
  for (let at: usize = 0; at < usize(VECTOR_BYTES); at += 48) {
    first = addProduct(first, v128.load(a + at), v128.load(b + at));
    second = addProduct(second, v128.load(a + at, 16), v128.load(b + at, 16));
    third = addProduct(third, v128.load(a + at, 32), v128.load(b + at, 32));
  }
  return sumLanes(f32x4.add(f32x4.add(first, second), third));
}

/** Writes the dot product of `vector` with each of `count` vectors that lie end to end. */
export function multiply(rows: usize, count: u32, vector: usize, to: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    store<f32>(to + 4 * row, dot(rows + row * VECTOR_BYTES, vector));
  }
}

/** The same for several such runs, whose addresses are listed. */
export function multiplyListed(
  list: usize,
  end: usize,
  count: u32,
  vector: usize,
  to: usize,
): void {
  for (let entry = list; entry < end; entry += 4, to += 4 * count) {
    multiply(load<usize>(entry), count, vector, to);
  }
}

export function addScaled(to: usize, from: usize, scale: f32): void {
  addScaledUpTo(to, from, f32x4.splat(scale), VECTOR_BYTES);
}

/** Adds a vector times its own transpose to the lower triangle of a matrix of vectors. */
export function addOuter(matrix: usize, vector: usize, scale: f32): void {
  for (let row: usize = 0; row <= usize(CONSTANT_AT); row++) {
    const scales = f32x4.splat(scale * load<f32>(vector + 4 * row));
    addScaledUpTo(matrix + row * VECTOR_BYTES, vector, scales, 4 * row + 4);
  }
}

function addScaledUpTo(to: usize, from: usize, scales: v128, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(to + at, addProduct(v128.load(to + at), v128.load(from + at), scales));
  }
}

function addWhole(sum: v128, whole: v128, scale: v128): v128 {
  return addProduct(sum, f32x4.convert_i32x4_s(whole), scale);
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

function sumLanes(lanes: v128): f32 {
  const low = f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1);
  return low + f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3);
}
