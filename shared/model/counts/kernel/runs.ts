// Cells to and from one run of a segment, whose format ../segment.ts gives.

import { addCell, CELL_BYTES, cells, cellsEnd } from "./cells";

const MORE_CELLS: u32 = 2;
const HAS_AMOUNT: u32 = 1;

let cursor: usize = 0;

export function partOfRun(run: usize): u32 {
  cursor = run;
  return readVarint();
}

/** Adds a run's cells to the list, with `ids` in place of its labels. Gives the run's end. */
export function readRun(run: usize, segmentEnd: usize, ids: usize, sign: i32): usize {
  partOfRun(run);
  let rows = load<u32>(cursor);
  cursor += 4;
  let key: u32 = 0;
  for (; rows > 0 && cursor < segmentEnd; rows--) {
    key += readVarint();
    let cell: u32;
    do {
      cell = readVarint();
      const zigzag = cell & HAS_AMOUNT ? readVarint() : 2;
      addCell(key, load<u32>(ids + (cell & ~3)), sign * i32((zigzag >> 1) ^ -(zigzag & 1)));
    } while (cell & MORE_CELLS);
  }
  return cursor;
}

/** Writes the list as a run, and gives its end. */
export function writeRun(part: u32, to: usize): usize {
  const rowsAt = writeVarint(to, part);
  let at = rowsAt + 4;
  let rows: u32 = 0;
  let lastKey: u32 = 0;
  let isInRow = false;
  for (let cell = cells; cell < cellsEnd; cell += CELL_BYTES) {
    const key = load<u32>(cell);
    const amount = load<i32>(cell, 8);
    if (!isInRow) {
      at = writeVarint(at, key - lastKey);
      lastKey = key;
      rows++;
    }
    isInRow = cell + CELL_BYTES < cellsEnd && load<u32>(cell + CELL_BYTES) === key;
    const flags = MORE_CELLS * u32(isInRow) + HAS_AMOUNT * u32(amount !== 1);
    at = writeVarint(at, (load<u32>(cell, 4) << 2) | flags);
    if (amount !== 1) at = writeVarint(at, (amount << 1) ^ (amount >> 31));
  }
  store<u32>(rowsAt, rows);
  return at;
}

function readVarint(): u32 {
  let at = cursor;
  let byte: u32 = load<u8>(at++);
  let value = byte & 0x7f;
  for (let shift: u32 = 7; byte >= 0x80; shift += 7) {
    byte = load<u8>(at++);
    value |= (byte & 0x7f) << shift;
  }
  cursor = at;
  return value;
}

function writeVarint(to: usize, value: u32): usize {
  let at = to;
  let rest = value;
  for (; rest >= 0x80; rest >>= 7) store<u8>(at++, rest | 0x80);
  store<u8>(at, rest);
  return at + 1;
}
