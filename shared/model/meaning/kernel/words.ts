// Finds words in the table that ../table.ts describes, and sums their vectors.

import { addProduct, scaleFloats, sumLanes } from "../../../kernel/floats";
import { keepReads } from "../../../kernel/prefetch";
import { CONSTANT, CONSTANT_AT, SLOTS, WORD_BYTES } from "../layout";

const LOW_BITS: u32 = SLOTS - 1;

let words: u32 = 0;
let vectors: usize = 0;
let scales: usize = 0;
let hashes: usize = 0;
let indexes: usize = 0;

export function setTable(count: u32, vectorsAt: usize, hashesAt: usize, indexesAt: usize): void {
  words = count;
  vectors = vectorsAt;
  scales = vectorsAt + count * CONSTANT_AT;
  hashes = hashesAt;
  indexes = indexesAt;
}

/** `part` chooses among the table's indexes. Gives the word's row, or -1. */
export function wordOf(part: u32, hash: u32): i32 {
  let slot = hash & LOW_BITS;
  let entry = entryAt(part, slot);
  while (entry !== 0) {
    const word = (entry & LOW_BITS) - 1;
    const isLikely = ((entry ^ hash) & ~LOW_BITS) === 0;
    if (isLikely && load<u32>(hashes + 4 * (part * words + word)) === hash) return word;
    slot = (slot + 1) & LOW_BITS;
    entry = entryAt(part, slot);
  }
  return -1;
}

function entryAt(part: u32, slot: u32): u32 {
  return load<u32>(indexes + 4 * (part * SLOTS + slot));
}

/** Lists the known words among some hashes, at `weight` over the root of their number. Gives the list's end. */
export function listWords(start: usize, end: usize, part: u32, weight: f32, list: usize): usize {
  let touched: u32 = 0;
  for (let at = start; at < end; at += 4) touched |= entryAt(part, load<u32>(at) & LOW_BITS);
  let listEnd = list;
  for (let at = start; at < end; at += 4) {
    const word = wordOf(part, load<u32>(at));
    if (word < 0) continue;
    const vector = vectors + word * CONSTANT_AT;
    touched |= load<u32>(vector) | load<u32>(vector, 64) | load<u32>(vector, 124);
    store<usize>(listEnd, vector);
    store<f32>(listEnd, load<f32>(scales + 4 * word), 4);
    store<usize>(listEnd, at, 8);
    listEnd += WORD_BYTES;
  }
  keepReads(touched);
  const scale = weight / sqrt(f32((listEnd - list) / WORD_BYTES));
  for (let at = list; at < listEnd; at += WORD_BYTES) store<f32>(at, scale * load<f32>(at, 4), 4);
  return listEnd;
}

/** Sums listed words, and gives the sum's length. */
export function sumWords(list: usize, end: usize, to: usize): f32 {
  let squares = f32x4.splat(0);
  for (let column: usize = 0; column < usize(CONSTANT_AT); column += 16) {
    let first = f32x4.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let entry = list; entry < end; entry += WORD_BYTES) {
      const bytes = load<usize>(entry) + column;
      const scale = v128.load32_splat(entry, 4);
      const low = v128.load8x8_s(bytes);
      const high = v128.load8x8_s(bytes, 8);
      first = addWhole(first, i32x4.extend_low_i16x8_s(low), scale);
      second = addWhole(second, i32x4.extend_high_i16x8_s(low), scale);
      third = addWhole(third, i32x4.extend_low_i16x8_s(high), scale);
      fourth = addWhole(fourth, i32x4.extend_high_i16x8_s(high), scale);
    }
    const at = to + 4 * column;
    v128.store(at, first);
    v128.store(at, second, 16);
    v128.store(at, third, 32);
    v128.store(at, fourth, 48);
    squares = addProduct(addProduct(squares, first, first), second, second);
    squares = addProduct(addProduct(squares, third, third), fourth, fourth);
  }
  return sqrt(sumLanes(squares));
}

/** Makes a paper's vector of a sum that has this length. */
export function toUnitLength(sum: usize, length: f32, to: usize): void {
  scaleFloats(to, sum, length > 0 ? 1 / length : 0, CONSTANT_AT);
  store<f32>(to + 4 * CONSTANT_AT, f32(CONSTANT));
}

function addWhole(sum: v128, whole: v128, scale: v128): v128 {
  return addProduct(sum, f32x4.convert_i32x4_s(whole), scale);
}
