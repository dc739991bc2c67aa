// Sums over the list of cells.

import { allocate, allocateZeros } from "../../../kernel/arena";
import { mix } from "../../../kernel/murmur";
import { addCell, CELL_BYTES, cellCount, cells, cellsEnd, startCells } from "./cells";
import { sortEntries } from "./sort";

/** Makes one list in key order of the cells of several runs. Amounts that cancel leave no cell. */
export function combine(labelCount: u32): usize {
  const bytes = 8 * cellCount();
  const entries = allocate(bytes);
  for (let cell = cells, entry = entries; cell < cellsEnd; cell += CELL_BYTES, entry += 8) {
    store<usize>(entry, cell);
    store<u32>(entry, load<u32>(cell), 4);
  }
  const sorted = sortEntries(entries, bytes, allocate(bytes));
  const sums = allocateZeros(4 * labelCount);
  const combined = startCells();
  for (let first = sorted, end = sorted; first < sorted + bytes; first = end) {
    const key = load<u32>(first, 4);
    for (; end < sorted + bytes && load<u32>(end, 4) === key; end += 8) {
      const cell = load<usize>(end);
      const sum = sums + 4 * load<u32>(cell, 4);
      store<i32>(sum, load<i32>(sum) + load<i32>(cell, 8));
    }
    for (let entry = first; entry < end; entry += 8) {
      const label = load<u32>(load<usize>(entry), 4);
      const sum = load<i32>(sums + 4 * label);
      if (sum !== 0) addCell(key, label, sum);
      store<i32>(sums + 4 * label, 0);
    }
  }
  return combined;
}

export function countRows(): u32 {
  let rows: u32 = 0;
  let lastKey: u32 = -1;
  for (let cell = cells; cell < cellsEnd; cell += CELL_BYTES) {
    rows += u32(load<u32>(cell) !== lastKey);
    lastKey = load<u32>(cell);
  }
  return rows;
}

/** Adds the cells to the digest's two sums, and to each label's mass. A label has two hashes. */
export function tally(part: u32, labelHashes: usize, digest: usize, masses: usize): void {
  const saltA = mix(2 * part + 1);
  const saltB = mix(2 * part + 2);
  let sumA = load<u32>(digest);
  let sumB = load<u32>(digest, 4);
  for (let cell = cells; cell < cellsEnd; cell += CELL_BYTES) {
    const key = load<u32>(cell);
    const label = 8 * load<u32>(cell, 4);
    const amount = load<i32>(cell, 8);
    sumA += amount * mix(mix(key ^ saltA) ^ load<u32>(labelHashes + label));
    sumB += amount * mix(mix(key ^ saltB) ^ load<u32>(labelHashes + label, 4));
    store<f64>(masses + label, load<f64>(masses + label) + f64(amount));
  }
  store<u32>(digest, sumA);
  store<u32>(digest, sumB, 4);
}
