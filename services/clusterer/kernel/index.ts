// Sums of titles' vectors, each of which is 128 signed bytes. A topic is laid out as
//
//     | sum: i32 × 128 | direction: i16 × 128 | factor: f64 | padding |
//
// The sum is exact, so it does not depend on the order in which titles came and went. The
// direction is the sum at a fixed length, in 16 bits for quick products.

export { allocate, allocateZeros, releaseFrom } from "../../../shared/kernel/arena";

const DIMENSIONS: u32 = 128;
const DIRECTION_AT: u32 = 4 * DIMENSIONS;
const FACTOR_AT: u32 = 6 * DIMENSIONS;
const TOPIC_BYTES: u32 = FACTOR_AT + 64;
const DIRECTION_LENGTH: f32 = 32_000;

/** The title that is being scored, in 16 bits. */
const title = memory.data(i32(2 * DIMENSIONS), 16);

export function bytesOfTopics(count: u32): usize {
  return count * TOPIC_BYTES;
}

/** Adds a vector `times` times to a topic's sum, and gives the sum's length. */
export function addVector(topics: usize, number: u32, vector: usize, times: i32): f64 {
  const topic = topics + number * TOPIC_BYTES;
  let squares = f32x4.splat(0);
  for (let i: u32 = 0; i < DIMENSIONS; i += 4) {
    const four = i32x4.extend_low_i16x8_s(i16x8.extend_low_i8x16_s(v128.load32_zero(vector + i)));
    const values = i32x4.add(v128.load(topic + 4 * i), i32x4.mul(four, i32x4.splat(times)));
    v128.store(topic + 4 * i, values);
    const floats = f32x4.convert_i32x4_s(values);
    squares = f32x4.add(squares, f32x4.mul(floats, floats));
  }
  const low = f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1);
  const length = sqrt<f32>(low + f32x4.extract_lane(squares, 2) + f32x4.extract_lane(squares, 3));
  const stretch = f32x4.splat(DIRECTION_LENGTH / max<f32>(length, 1));
  for (let i: u32 = 0; i < DIMENSIONS; i += 8) {
    const first = stretched(topic + 4 * i, stretch);
    const second = stretched(topic + 4 * i + 16, stretch);
    v128.store(topic + DIRECTION_AT + 2 * i, i16x8.narrow_i32x4_s(first, second));
  }
  return length;
}

function stretched(at: usize, stretch: v128): v128 {
  const values = f32x4.mul(f32x4.convert_i32x4_s(v128.load(at)), stretch);
  return i32x4.trunc_sat_f32x4_s(f32x4.nearest(values));
}

/** Sets what a product with the topic's sum at unit length is multiplied by. */
export function setFactor(topics: usize, number: u32, factor: f64): void {
  store<f64>(topics + number * TOPIC_BYTES + FACTOR_AT, factor / DIRECTION_LENGTH);
}

/** Writes the vector's product with each of the `count` topics whose numbers are at `chosen`. */
export function multiply(
  vector: usize,
  topics: usize,
  chosen: usize,
  count: u32,
  out: usize,
): void {
  for (let i: u32 = 0; i < DIMENSIONS; i += 8) {
    v128.store(title + 2 * i, v128.load8x8_s(vector + i));
  }
  for (let i: u32 = 0; i < count; i++) {
    const topic = topics + TOPIC_BYTES * load<u32>(chosen + 4 * i);
    let sums = i32x4.splat(0);
    for (let at: u32 = 0; at < 2 * DIMENSIONS; at += 64) {
      const own = title + at;
      const its = topic + DIRECTION_AT + at;
      const a = i32x4.dot_i16x8_s(v128.load(own), v128.load(its));
      const b = i32x4.dot_i16x8_s(v128.load(own, 16), v128.load(its, 16));
      const c = i32x4.dot_i16x8_s(v128.load(own, 32), v128.load(its, 32));
      const d = i32x4.dot_i16x8_s(v128.load(own, 48), v128.load(its, 48));
      sums = i32x4.add(sums, i32x4.add(i32x4.add(a, b), i32x4.add(c, d)));
    }
    const low = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
    const product = low + i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
    store<f64>(out + 8 * i, f64(product) * load<f64>(topic + FACTOR_AT));
  }
}
