// Sums of titles' vectors. A title's vector is 128 bytes and a sum is 128 integers, so a sum does
// not depend on the order in which titles came and went.

export { allocate, allocateZeros, releaseFrom } from "../../../shared/kernel/arena";

const DIMENSIONS: usize = 128;
const SUM_BYTES: usize = 4 * DIMENSIONS;

/** The title that is being scored, as floats. */
const title = memory.data(i32(SUM_BYTES), 16);

function fourBytes(at: usize): v128 {
  return i32x4.extend_low_i16x8_s(i16x8.extend_low_i8x16_s(v128.load32_zero(at)));
}

function total(lanes: v128): f64 {
  const low = f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1);
  return low + (f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3));
}

/** Adds a vector `times` times to a sum, and gives the sum's squared length. */
export function addVector(sum: usize, vector: usize, times: i32): f64 {
  let squares = f32x4.splat(0);
  for (let i: usize = 0; i < DIMENSIONS; i += 4) {
    const change = i32x4.mul(fourBytes(vector + i), i32x4.splat(times));
    const values = i32x4.add(v128.load(sum + 4 * i), change);
    v128.store(sum + 4 * i, values);
    const floats = f32x4.convert_i32x4_s(values);
    squares = f32x4.add(squares, f32x4.mul(floats, floats));
  }
  return total(squares);
}

function productAt(sum: usize, at: usize): v128 {
  return f32x4.mul(v128.load(title + at), f32x4.convert_i32x4_s(v128.load(sum + at)));
}

/** Writes the vector's product with each of the `count` sums whose numbers are at `chosen`. */
export function multiply(vector: usize, sums: usize, chosen: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < DIMENSIONS; i += 4) {
    v128.store(title + 4 * i, f32x4.convert_i32x4_s(fourBytes(vector + i)));
  }
  for (let i: u32 = 0; i < count; i++) {
    const sum = sums + SUM_BYTES * load<u32>(chosen + 4 * i);
    let products = f32x4.splat(0);
    for (let at: usize = 0; at < SUM_BYTES; at += 64) {
      const first = f32x4.add(productAt(sum, at), productAt(sum, at + 16));
      const second = f32x4.add(productAt(sum, at + 32), productAt(sum, at + 48));
      products = f32x4.add(products, f32x4.add(first, second));
    }
    store<f64>(out + 8 * i, total(products));
  }
}
