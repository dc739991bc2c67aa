// The list that every step here reads or fills: the cells of one part of the table, in key order.
//
//     | key: u32 | label: u32 | amount: i32 |

import { allocate } from "../../../kernel/arena";

export const CELL_BYTES: usize = 12;
const GROWTH: usize = 4096 * CELL_BYTES;

export let cells: usize = 0;
export let cellsEnd: usize = 0;
let limit: usize = 0;

/** Starts an empty list, and gives its place. Nothing else may be allocated while it grows. */
export function startCells(): usize {
  cells = allocate(GROWTH);
  cellsEnd = cells;
  limit = cells + GROWTH;
  return cells;
}

export function addCell(key: u32, label: u32, amount: i32): void {
  if (cellsEnd === limit) limit = allocate(GROWTH) + GROWTH;
  store<u32>(cellsEnd, key);
  store<u32>(cellsEnd, label, 4);
  store<i32>(cellsEnd, amount, 8);
  cellsEnd += CELL_BYTES;
}

/** For a step that has written its cells elsewhere, or takes some back. */
export function setCells(start: usize, end: usize): void {
  cells = start;
  cellsEnd = end;
}

export function cellCount(): u32 {
  return u32((cellsEnd - cells) / CELL_BYTES);
}

/** The end of the cells that have the key of this one. */
export function endOfRow(first: usize): usize {
  let end = first + CELL_BYTES;
  while (end < cellsEnd && load<u32>(end) === load<u32>(first)) end += CELL_BYTES;
  return end;
}
