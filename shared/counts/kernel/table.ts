// Cells to and from a whole part of the table, laid out as ../layout.ts says.

import { allocate } from "../../kernel/arena";
import {
  COUNT_BITS,
  COUNT_MASK,
  INLINE_LABELS,
  KEY_BITS,
  LENGTH_BITS,
  LENGTH_MASK,
} from "../layout";
import { addCell, CELL_BYTES, cells, cellsEnd, endOfRow, startCells } from "./cells";
import { sortEntries } from "./sort";

/** Fills zeroed slots and a pool of up to four numbers a cell. Gives the pool's length. */
export function layOut(slots: usize, slotCount: u32, pool: usize): u32 {
  let poolUsed: u32 = 1;
  let nextFree: u32 = 0;
  let wrapped = slots;
  for (let first = cells, end = cells; first < cellsEnd; first = end) {
    end = endOfRow(first);
    const key = load<u32>(first);
    const label = load<i32>(first, 4);
    const count = load<i32>(first, 8);
    const length = u32((end - first) / CELL_BYTES);
    let value = (label << COUNT_BITS) | count;
    if (length > 1 || u32(count) > u32(COUNT_MASK) || label >= INLINE_LABELS) {
      value = -i32(poolUsed);
      poolUsed += writeRow(first, length, pool + 4 * poolUsed);
    }

    // Keys ascend, so no probing is needed: each goes to its home, or just after the one before.
    const place = max(nextFree, u32((u64(key) * u64(slotCount)) >> KEY_BITS));
    nextFree = place + 1;
    while (place >= slotCount && load<i32>(wrapped, 4) !== 0) wrapped += 8;
    const slot = place < slotCount ? slots + 8 * place : wrapped;
    store<u32>(slot, key);
    store<i32>(slot, value, 4);
  }
  return poolUsed;
}

/** Gives the numbers that the row takes up. */
function writeRow(first: usize, length: u32, row: usize): u32 {
  const sizeClass = 32 - clz(length - 1);
  store<u32>(row, (sizeClass << LENGTH_BITS) | length);
  for (let i: u32 = 0; i < length; i++) {
    store<u64>(row + 8 * i, load<u64>(first + CELL_BYTES * i, 4), 4);
  }
  return 1 + (2 << sizeClass);
}

/** Lists the rows whose counts reach `leastTotal`, with `ranks` for labels. It uses up the slots. */
export function listCells(
  slots: usize,
  slotCount: u32,
  pool: usize,
  ranks: usize,
  leastTotal: f64,
): void {
  let bytes: usize = 0;
  for (let slot = slots; slot < slots + 8 * slotCount; slot += 8) {
    const pair = load<u64>(slot);
    store<u64>(slots + bytes, rotl<u64>(pair, 32));
    bytes += 8 * usize(pair >> 32 !== 0);
  }
  const sorted = sortEntries(slots, bytes, allocate(bytes));
  startCells();
  for (let entry = sorted; entry < sorted + bytes; entry += 8) {
    const value = load<i32>(entry);
    const key = load<u32>(entry, 4);
    if (value < 0) listRow(key, pool - 4 * value, ranks, leastTotal);
    else if (f64(value & COUNT_MASK) >= leastTotal) {
      addCell(key, load<u32>(ranks + 4 * (value >> COUNT_BITS)), value & COUNT_MASK);
    }
  }
}

function listRow(key: u32, row: usize, ranks: usize, leastTotal: f64): void {
  const end = row + 4 + 8 * (load<u32>(row) & LENGTH_MASK);
  let total: f64 = 0;
  for (let cell = row + 4; cell < end; cell += 8) total += f64(load<i32>(cell, 4));
  if (total < leastTotal) return;

  // An insertion sort by rank, because rows are short.
  const first = cellsEnd;
  for (let cell = row + 4; cell < end; cell += 8) {
    const rank = load<u32>(ranks + 4 * load<u32>(cell));
    let at = cellsEnd;
    addCell(key, 0, 0);
    for (; at > first && load<u32>(at - CELL_BYTES, 4) > rank; at -= CELL_BYTES) {
      store<u64>(at, load<u64>(at - CELL_BYTES, 4), 4);
    }
    store<u32>(at, rank, 4);
    store<i32>(at, load<i32>(cell, 4), 8);
  }
}
