// A held-out paper's values are 32-bit numbers: for each label, the four views of each group.
// A feature's row:
//
//     | cells | label | its views for other papers | its views for its own papers | label | …

import { allocateZeros } from "../../../../shared/kernel/arena";
import { truthAt, truthCount } from "./vectors";

const CELL_BYTES = 36;

/** The most labels that a paper has values for. */
export let labelCount = 0;
/** The values that each label has. */
export let width = 0;
/** By label: how far its own papers' views lie behind the others', if this paper is one of them. */
let ownOffsets: usize = 0;

export function setShape(labels: i32, inputs: i32): void {
  labelCount = labels;
  width = inputs;
  ownOffsets = allocateZeros(labels);
}

/** Adds features' views to one group's values. Gives how many are known: `rows` has 0 for others. */
export function addViews(start: usize, end: usize, rows: usize, truths: usize, to: usize): i32 {
  markOwn(truths, 16);
  let known = 0;
  for (let at = start; at < end; at += 4) {
    const row = load<usize>(rows + 4 * load<u32>(at));
    if (row === 0) continue;
    known++;
    const rowEnd = row + 4 + CELL_BYTES * load<u32>(row);
    for (let cell = row + 4; cell < rowEnd; cell += CELL_BYTES) {
      const label = load<i32>(cell);
      const sum = to + 4 * width * label;
      const views = v128.load(cell + load<u8>(ownOffsets + label), 4);
      v128.store(sum, f32x4.add(v128.load(sum), views));
    }
  }
  markOwn(truths, 0);
  return known;
}

/** Centres one group's values over the labels, and divides them by the root of `known`. */
export function centreViews(at: usize, known: i32): void {
  const end = at + 4 * width * labelCount;
  let total = f32x4.splat(0);
  for (let own = at; own < end; own += 4 * width) total = f32x4.add(total, v128.load(own));
  const mean = f32x4.div(total, f32x4.splat(f32(labelCount)));
  const scale = f32x4.splat(f32(1 / Math.sqrt(known)));
  for (let own = at; own < end; own += 4 * width) {
    v128.store(own, f32x4.mul(f32x4.sub(v128.load(own), mean), scale));
  }
}

function markOwn(truths: usize, offset: u8): void {
  for (let i = 0; i < truthCount(truths); i++) store<u8>(ownOffsets + truthAt(truths, i), offset);
}
