// Finds the papers of each label that are nearest in meaning. Neighbours lie end to end.

import { addProduct, sumLanes } from "../../../kernel/floats";
import { CONSTANT_AT, NEAREST, NEIGHBOUR_STEPS } from "../layout";

const NEIGHBOUR_BYTES: usize = 2 * CONSTANT_AT;

const rounded = memory.data(2 * CONSTANT_AT, 16);
const likenesses = memory.data(4 * NEAREST);

/** Writes an integer for each neighbour, which rises with its cosine to the vector. */
export function compareNeighbours(neighbours: usize, count: u32, vector: usize, to: usize): void {
  for (let at: usize = 0; at < NEIGHBOUR_BYTES; at += 16) {
    const from = vector + 2 * at;
    v128.store(rounded + at, i16x8.narrow_i32x4_s(inSteps(from), inSteps(from + 16)));
  }
  for (let i: u32 = 0; i < count; i++, neighbours += NEIGHBOUR_BYTES) {
    let sums = i32x4.splat(0);
    for (let at: usize = 0; at < NEIGHBOUR_BYTES; at += 64) {
      sums = i32x4.add(sums, dotQuarter(neighbours + at, rounded + at));
    }
    const halves = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
    store<i32>(to + 4 * i, i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1));
  }
}

function inSteps(at: usize): v128 {
  const steps = f32x4.mul(v128.load(at), f32x4.splat(f32(NEIGHBOUR_STEPS)));
  return i32x4.trunc_sat_f32x4_s(f32x4.nearest(steps));
}

function dotQuarter(a: usize, b: usize): v128 {
  const first = i32x4.dot_i16x8_s(v128.load(a), v128.load(b));
  const second = i32x4.dot_i16x8_s(v128.load(a, 16), v128.load(b, 16));
  const third = i32x4.dot_i16x8_s(v128.load(a, 32), v128.load(b, 32));
  const fourth = i32x4.dot_i16x8_s(v128.load(a, 48), v128.load(b, 48));
  return i32x4.add(i32x4.add(first, second), i32x4.add(third, fourth));
}

/**
 * A label's list is | the numbers of its nearest, or -1 | how many papers it has | their numbers |.
 * This chooses the nearest, nearest first, among those that `compared` has above 0.
 */
export function chooseNearest(list: usize, compared: usize): void {
  memory.fill(list, 0xff, 4 * NEAREST);
  memory.fill(likenesses, 0, 4 * NEAREST);
  const start = list + 4 * NEAREST + 4;
  for (let at = start, end = start + 4 * load<u32>(start - 4); at < end; at += 4) {
    const likeness = load<i32>(compared + 4 * load<u32>(at));
    let place: usize = 4 * NEAREST - 4;
    if (likeness <= load<i32>(likenesses + place)) continue;
    for (; place > 0 && likeness > load<i32>(likenesses + place - 4); place -= 4) {
      store<i32>(likenesses + place, load<i32>(likenesses + place - 4));
      store<i32>(list + place, load<i32>(list + place - 4));
    }
    store<i32>(likenesses + place, likeness);
    store<i32>(list + place, load<i32>(at));
  }
}

/** Writes the dot product of a vector with each of a label's nearest, or 0 where it has none. */
export function writeNearest(list: usize, neighbours: usize, vector: usize, to: usize): void {
  for (let place = 0; place < NEAREST; place++) {
    const chosen = load<i32>(list + 4 * place);
    const own = neighbours + usize(chosen) * NEIGHBOUR_BYTES;
    let even = f32x4.splat(0);
    let odd = even;
    for (let at: usize = 0; chosen >= 0 && at < NEIGHBOUR_BYTES; at += 16) {
      const from = vector + 2 * at;
      even = addProduct(even, f32x4.convert_i32x4_s(v128.load16x4_s(own + at)), v128.load(from));
      odd = addProduct(
        odd,
        f32x4.convert_i32x4_s(v128.load16x4_s(own + at, 8)),
        v128.load(from, 16),
      );
    }
    store<f32>(to + 4 * place, sumLanes(f32x4.add(even, odd)) / f32(NEIGHBOUR_STEPS));
  }
}
