// A held-out paper's values are 32-bit numbers: for each label, the four views of each kind.
// A feature's row:
//
//     | cells | label | its views for other papers | its views for its own papers | label | …

import { allocate } from "../../../../shared/kernel/arena";

const CELL_BYTES = 36;

export let labelCount = 0;
/** The values that each label has. */
export let width = 0;
let sums: usize = 0;

export function setShape(labels: i32, inputs: i32): void {
  labelCount = labels;
  width = inputs;
  sums = allocate(16 * labels);
}

/**
 * Writes one kind's values from `to` on: its features' views, summed, centred over the labels and
 * divided by the root of their number. Gives that number. `rows` has 0 for an unknown feature.
 */
export function sumViews(start: usize, end: usize, rows: usize, ownLabel: i32, to: usize): i32 {
  for (let label = 0; label < labelCount; label++) v128.store(sums + 16 * label, f32x4.splat(0));
  let known = 0;
  for (let at = start; at < end; at += 4) {
    const row = load<usize>(rows + 4 * load<u32>(at));
    if (row === 0) continue;
    known++;
    const rowEnd = row + 4 + CELL_BYTES * load<u32>(row);
    for (let cell = row + 4; cell < rowEnd; cell += CELL_BYTES) {
      const label = load<i32>(cell);
      const views = v128.load(cell + 16 * usize(label === ownLabel), 4);
      v128.store(sums + 16 * label, f32x4.add(v128.load(sums + 16 * label), views));
    }
  }
  if (known > 0) writeCentred(f32(1 / Math.sqrt(known)), to);
  return known;
}

function writeCentred(scale: f32, to: usize): void {
  let total = f32x4.splat(0);
  for (let label = 0; label < labelCount; label++) {
    total = f32x4.add(total, v128.load(sums + 16 * label));
  }
  const mean = f32x4.div(total, f32x4.splat(f32(labelCount)));
  for (let label = 0; label < labelCount; label++) {
    const centred = f32x4.sub(v128.load(sums + 16 * label), mean);
    v128.store(to + 4 * width * label, f32x4.mul(centred, f32x4.splat(scale)));
  }
}
