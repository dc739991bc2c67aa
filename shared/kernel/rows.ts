// Reads rows of the count table, as shared/model/counts/layout.ts has them. A row is given as a
// slot's value is, but with its address in place of its place in a pool. See `RowFeeder`.

import {
  COUNT_BITS,
  COUNT_MASK,
  KEY_BITS,
  KEY_MASK,
  LENGTH_MASK,
  PART_BITS,
} from "../model/counts/layout";
import { allocate } from "./arena";
import { keepReads } from "./prefetch";

/** Of the row last read: |X_f|, and how many cells it has. */
export let total = 0;
export let cellCount = 0;

/** By label id, the rank, or -1 for a label that takes no part. */
let ranks: usize = 0;
/** A rank and a count each. */
let cells: usize = 0;

/** A copy of one part of the table. Its pool follows its slots. */
@unmanaged
class Part {
  slots: usize;
  pool: usize;
}

export function startRows(ranksAt: usize, idCount: i32): void {
  ranks = ranksAt;
  cells = allocate(8 * idCount + 8);
}

/** Looks up features that are listed as a place in `kinds` and a hash, and writes the row of each. */
export function lookUpRows(parts: usize, kinds: usize, from: usize, to: usize, rows: usize): void {
  let touched = 0;
  for (let feature = from; feature < to; feature += 8) {
    touched |= load<i32>(homeOf(partOf(parts, kinds, feature), load<u32>(feature, 4) & KEY_MASK));
  }
  for (let feature = from, row = rows; feature < to; feature += 8, row += 4) {
    const part = partOf(parts, kinds, feature);
    const value = find(part, load<u32>(feature, 4) & KEY_MASK);
    const isPooled = value >> 31;
    touched |= load<i32>(part.pool - 4 * (value & isPooled));
    store<i32>(row, value - (i32(part.pool >> 2) & isPooled));
  }
  keepReads(touched);
}

function partOf(parts: usize, kinds: usize, feature: usize): Part {
  const kind = load<u32>(kinds + 4 * load<u32>(feature));
  const index = (kind << PART_BITS) | (load<u32>(feature, 4) >> KEY_BITS);
  return changetype<Part>(parts + offsetof<Part>() * index);
}

function homeOf(part: Part, key: u32): usize {
  return part.slots + 8 * usize((u64(key) * u64((part.pool - part.slots) / 8)) >> KEY_BITS);
}

function find(part: Part, key: u32): i32 {
  let slot = homeOf(part, key);
  while (u64(load<u32>(slot, 4)) * u64(load<u32>(slot) ^ key) !== 0) {
    slot += 8;
    if (slot === part.pool) slot = part.slots;
  }
  return load<i32>(slot, 4);
}

/** For a feature that is known. */
export function readRow(row: i32): void {
  total = 0;
  cellCount = 0;
  if (row > 0) {
    addCell(row >> COUNT_BITS, row & COUNT_MASK);
    return;
  }
  const start = usize(-row) << 2;
  const end = start + 4 + 4 * (load<u32>(start) & LENGTH_MASK);
  for (let at = start + 4; at < end; at += 4) {
    const cell = load<i32>(at);
    if (cell > 0) {
      addCell(cell >> COUNT_BITS, cell & COUNT_MASK);
    } else {
      at += 4;
      addCell(~cell, load<i32>(at));
    }
  }
}

function addCell(label: i32, count: i32): void {
  const rank = load<i32>(ranks + 4 * label);
  store<i32>(cells + 8 * cellCount, rank);
  store<i32>(cells + 8 * cellCount, count, 4);
  cellCount += i32(rank >= 0);
  total += count;
}

export function rankAt(cell: i32): i32 {
  return load<i32>(cells + 8 * cell);
}

export function countAt(cell: i32): i32 {
  return load<i32>(cells + 8 * cell, 4);
}
