// Rows of one 32-bit number a label, by feature. Common features come first, so they lie close
// together. A slot holds a hash, and then its row's address plus its kind.

import { allocate, allocateZeros } from "../../../../shared/kernel/arena";
import { startOfKind } from "../../../../shared/kernel/features";

export { allocate, allocateZeros, releaseFrom } from "../../../../shared/kernel/arena";

/** Rows start on a vector's boundary, which leaves these bits of their address for the kind. */
const KIND_MASK: u32 = 15;

let rowBytes: usize = 0;
let slots: usize = 0;
let slotBits: u32 = 0;
let nextRow: usize = 0;
let rowsEnd: usize = 0;
/** Takes what a prefetch read, so that the compilers keep the reads. */
const sink = memory.data(4);

/** `width` is a multiple of 4. */
export function startCache(width: u32, rowBits: u32): void {
  rowBytes = 4 * width;
  slotBits = rowBits + 1;
  slots = allocateZeros(8 << slotBits);
  nextRow = (allocate(64 + (rowBytes << rowBits)) + 63) & ~63;
  rowsEnd = nextRow + (rowBytes << rowBits);
}

export function isFull(): bool {
  return nextRow === rowsEnd;
}

/** Gives a row of zeros for a feature, or 0 if it has one already or the cache is full. */
export function addRow(kind: u32, hash: u32): usize {
  const slot = slotOf(kind, hash);
  if (isFull() || load<u32>(slot, 4) !== 0) return 0;
  const row = nextRow;
  nextRow += rowBytes;
  store<u32>(slot, hash);
  store<u32>(slot, row | kind, 4);
  memory.fill(row, 0, rowBytes);
  return row;
}

/**
 * Writes each kind's sum of cached rows, as 64-bit numbers, and how many it had. The features that
 * have no row are listed by kind and hash; gives the end of that list.
 */
export function sumCached(
  features: usize,
  kinds: u32,
  sums: usize,
  known: usize,
  others: usize,
): usize {
  let touched: u32 = 0;
  const end = startOfKind(features, kinds);
  for (let at = startOfKind(features, 0); at < end; at += 4) {
    touched |= load<u32>(slots + 8 * (load<u32>(at) >> (32 - slotBits)));
  }
  store<u32>(sink, touched);

  let other = others;
  for (let kind: u32 = 0; kind < kinds; kind++) {
    // The addresses of the rows take the place of the hashes.
    const rows = startOfKind(features, kind);
    const kindEnd = startOfKind(features, kind + 1);
    let found = rows;
    for (let at = rows; at < kindEnd; at += 4) {
      const hash = load<u32>(at);
      const row = load<u32>(slotOf(kind, hash), 4) & ~KIND_MASK;
      store<u32>(found, row);
      store<u32>(other, kind);
      store<u32>(other, hash, 4);
      found += 4 * usize(row !== 0);
      other += 8 * usize(row === 0);
    }
    store<u32>(known + 4 * kind, (found - rows) / 4);
    sumRows(rows, found, sums + 2 * rowBytes * kind);
  }
  return other;
}

function sumRows(rows: usize, end: usize, sums: usize): void {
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

function slotOf(kind: u32, hash: u32): usize {
  let index = hash >> (32 - slotBits);
  while (load<u32>(slots + 8 * index, 4) !== 0) {
    const slot = slots + 8 * index;
    if (load<u32>(slot) === hash && (load<u32>(slot, 4) & KIND_MASK) === kind) break;
    index = (index + 1) & ((1 << slotBits) - 1);
  }
  return slots + 8 * index;
}
