// Cells to and from a whole part of the table, laid out as ../layout.ts says.

import { allocate } from "../../../kernel/arena";
import {
  COUNT_BITS,
  COUNT_MASK,
  KEY_BITS,
  LENGTH_BITS,
  LENGTH_MASK,
  NARROW_LABELS,
} from "../layout";
import { addCell, CELL_BYTES, cells, cellsEnd, endOfRow, startCells } from "./cells";
import { sortEntries } from "./sort";

let ranks: usize = 0;
/** Room for the entries of one row, and as much again to sort them in. */
let rowEntries: usize = 0;

/** Fills zeroed slots and a pool of up to three numbers a cell. Gives the pool's length. */
export function layOut(slots: usize, slotCount: u32, pool: usize): u32 {
  let poolUsed: u32 = 1;
  let nextFree: u32 = 0;
  let wrapped = slots;
  for (let first = cells, end = cells; first < cellsEnd; first = end) {
    end = endOfRow(first);
    const key = load<u32>(first);
    let value = narrowCell(first);
    if (value === 0 || end > first + CELL_BYTES) {
      value = -i32(poolUsed);
      poolUsed += writeRow(first, end, pool + 4 * poolUsed);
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

/** Gives 0 if it does not fit in one number. */
function narrowCell(cell: usize): i32 {
  const label = load<i32>(cell, 4);
  const count = load<i32>(cell, 8);
  return u32(count) <= u32(COUNT_MASK) && label < NARROW_LABELS ? (label << COUNT_BITS) | count : 0;
}

/** Leaves no room to spare, as most rows never grow. Gives the numbers that it takes up. */
function writeRow(first: usize, end: usize, row: usize): u32 {
  let length: u32 = 0;
  for (let cell = first; cell < end; cell += CELL_BYTES) {
    const narrow = narrowCell(cell);
    store<i32>(row + 4 * ++length, narrow !== 0 ? narrow : ~load<i32>(cell, 4));
    if (narrow === 0) store<i32>(row + 4 * ++length, load<i32>(cell, 8));
  }
  store<u32>(row, ((31 - clz(length)) << LENGTH_BITS) | length);
  return 1 + length;
}

/** The number that `listCells` gives to each label. */
export function setRanks(at: usize, labelCount: u32): void {
  ranks = at;
  rowEntries = allocate(16 * labelCount);
}

/** Lists the rows whose counts reach `leastTotal`. It uses up the slots. */
export function listCells(slots: usize, slotCount: u32, pool: usize, leastTotal: f64): void {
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
    if (value < 0) listRow(key, pool - 4 * value, leastTotal);
    else if (f64(value & COUNT_MASK) >= leastTotal) {
      addCell(key, load<u32>(ranks + 4 * (value >> COUNT_BITS)), value & COUNT_MASK);
    }
  }
}

/** In the order of the ranks. */
function listRow(key: u32, row: usize, leastTotal: f64): void {
  const end = row + 4 + 4 * (load<u32>(row) & LENGTH_MASK);
  let bytes: usize = 0;
  let total: f64 = 0;
  for (let at = row + 4; at < end; at += 4, bytes += 8) {
    const cell = load<i32>(at);
    if (cell < 0) at += 4;
    const count = cell < 0 ? load<i32>(at) : cell & COUNT_MASK;
    const label = cell < 0 ? ~cell : cell >> COUNT_BITS;
    store<i32>(rowEntries + bytes, count);
    store<u32>(rowEntries + bytes, load<u32>(ranks + 4 * label), 4);
    total += f64(count);
  }
  if (total < leastTotal) return;
  const sorted = sortEntries(rowEntries, bytes, rowEntries + bytes);
  for (let entry = sorted; entry < sorted + bytes; entry += 8) {
    addCell(key, load<u32>(entry, 4), load<i32>(entry));
  }
}
