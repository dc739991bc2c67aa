// Rows of one 32-bit number a label, by feature. Common features come first, so they lie close
// together. A slot:
//
//     | hash: u32 | the row's address / 16 << 8 | absent fields << 4 | channel |

import { allocate, allocateZeros } from "../../../../shared/kernel/arena";
import { startOfKind } from "../../../../shared/kernel/features";

export { allocate, allocateZeros, releaseFrom } from "../../../../shared/kernel/arena";

const TAG_BITS = 8;
const TAG_MASK: u32 = (1 << TAG_BITS) - 1;

let absent: u32 = 0;
/** By channel, a byte: the fields whose absence changes its rows. */
let correcting: usize = 0;
let rowBytes: usize = 0;
let slots: usize = 0;
let slotBits: u32 = 0;
let nextRow: usize = 0;
let rowsEnd: usize = 0;
/** Takes what a prefetch read, so that the compilers keep the reads. */
const sink = memory.data(4);

/** `width` is a multiple of 4. */
export function startCache(width: u32, rowBits: u32, correctingAt: usize): void {
  correcting = correctingAt;
  rowBytes = 4 * width;
  slotBits = rowBits + 1;
  slots = allocateZeros(8 << slotBits);
  nextRow = (allocate(64 + (rowBytes << rowBits)) + 63) & ~63;
  rowsEnd = nextRow + (rowBytes << rowBits);
}

export function setAbsent(fields: u32): void {
  absent = fields;
}

function tagOf(channel: u32): u32 {
  return ((absent & load<u8>(correcting + channel)) << 4) | channel;
}

export function isFull(): bool {
  return nextRow === rowsEnd;
}

/** Gives a row of zeros for a feature, or 0 if it has one already or the cache is full. */
export function addRow(channel: u32, hash: u32): usize {
  const slot = slotOf(tagOf(channel), hash);
  if (isFull() || load<u32>(slot, 4) !== 0) return 0;
  const row = nextRow;
  nextRow += rowBytes;
  store<u32>(slot, hash);
  store<u32>(slot, ((row >> 4) << TAG_BITS) | tagOf(channel), 4);
  for (let at = row; at < nextRow; at += 16) v128.store(at, f32x4.splat(0));
  return row;
}

/**
 * Writes each channel's sum of cached rows, as 64-bit numbers, and how many it had. The features that
 * have no row are listed by channel and hash; gives the end of that list.
 */
export function sumCached(
  features: usize,
  channels: u32,
  sums: usize,
  known: usize,
  others: usize,
): usize {
  let touched: u32 = 0;
  const end = startOfKind(features, channels);
  for (let at = startOfKind(features, 0); at < end; at += 4) {
    touched |= load<u32>(slots + 8 * (load<u32>(at) >> (32 - slotBits)));
  }
  store<u32>(sink, touched);

  let other = others;
  for (let channel: u32 = 0; channel < channels; channel++) {
    // The addresses of the rows take the place of the hashes.
    const rows = startOfKind(features, channel);
    const channelEnd = startOfKind(features, channel + 1);
    const tag = tagOf(channel);
    let found = rows;
    for (let at = rows; at < channelEnd; at += 4) {
      const hash = load<u32>(at);
      const row = (load<u32>(slotOf(tag, hash), 4) >> TAG_BITS) << 4;
      store<u32>(found, row);
      store<u32>(other, channel);
      store<u32>(other, hash, 4);
      found += 4 * usize(row !== 0);
      other += 8 * usize(row === 0);
    }
    store<u32>(known + 4 * channel, (found - rows) / 4);
    sumRows(rows, found, sums + 2 * rowBytes * channel);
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

function slotOf(tag: u32, hash: u32): usize {
  let index = hash >> (32 - slotBits);
  while (load<u32>(slots + 8 * index, 4) !== 0) {
    const slot = slots + 8 * index;
    if (load<u32>(slot) === hash && (load<u32>(slot, 4) & TAG_MASK) === tag) break;
    index = (index + 1) & ((1 << slotBits) - 1);
  }
  return slots + 8 * index;
}
