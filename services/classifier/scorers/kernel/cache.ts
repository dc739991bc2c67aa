// Rows of one 32-bit number a label, by feature. Common features come first, so they lie close
// together. A slot:
//
//     | hash: u32 | the row's address / 16 << 8 | absent fields << 4 | channel |

import { allocate } from "../../../../shared/kernel/arena";
import { keepReads } from "../../../../shared/kernel/prefetch";

const TAG_BITS = 8;
const TAG_MASK: u32 = (1 << TAG_BITS) - 1;

export let rowBytes: usize = 0;
let slots: usize = 0;
let slotBits: u32 = 0;
let firstRow: usize = 0;
let nextRow: usize = 0;
let rowsEnd: usize = 0;

export function startCache(labels: u32, rowBits: u32): void {
  rowBytes = (4 * labels + 15) & ~15;
  slotBits = rowBits + 1;
  slots = allocate(8 << slotBits);
  firstRow = (allocate(64 + (rowBytes << rowBits)) + 63) & ~63;
  rowsEnd = firstRow + (rowBytes << rowBits);
  empty();
}

function empty(): void {
  memory.fill(slots, 0, 8 << slotBits);
  nextRow = firstRow;
}

/** Gives a row of zeros for a feature. A full cache is emptied first. */
export function addRow(tag: u32, hash: u32): usize {
  if (nextRow === rowsEnd) empty();
  const slot = slotOf(slots, slotBits, tag, hash);
  const row = nextRow;
  nextRow += rowBytes;
  store<u32>(slot, hash);
  store<u32>(slot, ((row >> 4) << TAG_BITS) | tag, 4);
  for (let at = row; at < nextRow; at += 16) v128.store(at, f32x4.splat(0));
  return row;
}

export function prefetch(start: usize, end: usize): void {
  let touched: u32 = 0;
  for (let at = start; at < end; at += 4) {
    touched |= load<u32>(slots + 8 * (load<u32>(at) >> (32 - slotBits)));
  }
  keepReads(touched);
}

/**
 * Puts the addresses of the rows that it has in the place of some hashes, and gives their end. The
 * others are listed from `others` on, each as the tag's channel and the hash.
 */
export function findRows(start: usize, end: usize, tag: u32, others: usize): usize {
  // Locals, as globals would be read anew after every store.
  const table = slots;
  const bits = slotBits;
  let found = start;
  let other = others;
  for (let at = start; at < end; at += 4) {
    const hash = load<u32>(at);
    const row = (load<u32>(slotOf(table, bits, tag, hash), 4) >> TAG_BITS) << 4;
    store<u32>(found, row);
    store<u32>(other, tag & 15);
    store<u32>(other, hash, 4);
    found += 4 * usize(row !== 0);
    other += 8 * usize(row === 0);
  }
  return found;
}

/** Writes the sum of listed rows, as 64-bit numbers. */
export function sumRows(rows: usize, end: usize, sums: usize): void {
  for (let column: usize = 0; column < rowBytes; column += 16) {
    let low = f64x2.splat(0);
    let high = f64x2.splat(0);
    for (let at = rows; at < end; at += 4) {
      const numbers = load<usize>(at) + column;
      low = f64x2.add(low, f64x2.promote_low_f32x4(v128.load64_zero(numbers)));
      high = f64x2.add(high, f64x2.promote_low_f32x4(v128.load64_zero(numbers, 8)));
    }
    v128.store(sums + 2 * column, low);
    v128.store(sums + 2 * column, high, 16);
  }
}

/** Whether a feature is cached cannot be predicted, so only a collision takes a branch. */
function slotOf(table: usize, bits: u32, tag: u32, hash: u32): usize {
  let index = hash >> (32 - bits);
  while (isAnothers(table + 8 * index, tag, hash)) index = (index + 1) & ((1 << bits) - 1);
  return table + 8 * index;
}

function isAnothers(slot: usize, tag: u32, hash: u32): bool {
  const value = load<u32>(slot, 4);
  const difference = (load<u32>(slot) ^ hash) | ((value & TAG_MASK) ^ tag);
  return u64(value) * u64(difference) !== 0;
}
