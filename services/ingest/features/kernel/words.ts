// Splits UTF-8 text into words, 64 bytes at a time. `allWords` in shared/text/words.ts is the slow
// form of this. A list of words, in 32-bit numbers:
//
//     | count | address of their hashes | start | end | start | end | …

import { allocate } from "../../../../shared/kernel/arena";
import { hashWord } from "../../../../shared/kernel/murmur";

export const NOT_PLAIN: usize = 0;
const SPACE: i8 = 0x20;
const BLOCK: usize = 64;

export function countOf(words: usize): u32 {
  return load<u32>(words);
}

export function startOf(words: usize, word: u32): usize {
  return load<usize>(words + 8 * word, 8);
}

export function endOf(words: usize, word: u32): usize {
  return load<usize>(words + 8 * word, 12);
}

/** Set by `hashWords`. */
export function hashOf(words: usize, word: u32): u32 {
  return load<u32>(load<usize>(words, 4) + 4 * word);
}

/** Room for a text of at most this many bytes. */
export function allocateText(bytes: usize): usize {
  return allocate(bytes + BLOCK);
}

/** Folds ASCII case in place and lists the words. Text that `normalise` might change is refused. */
export function scan(text: usize, length: usize, isNormal: bool): usize {
  for (let at: usize = 0; at < BLOCK; at += 16) v128.store(text + length + at, i8x16.splat(SPACE));
  const blocks = length / BLOCK + 1;
  const inWord = allocate(8 * blocks);
  let unusual = i8x16.splat(0);
  for (let i: usize = 0; i < 4 * blocks; i++) {
    const bytes = v128.load(text + 16 * i);
    const isCapital = isBetween(bytes, 0x41, 0x5a);
    const folded = v128.or(bytes, v128.and(isCapital, i8x16.splat(0x20)));
    const isPlain = v128.or(isBetween(folded, 0x61, 0x7a), isBetween(folded, 0x30, 0x39));
    v128.store(text + 16 * i, folded);
    // A bitmask takes the top bits, which bytes outside ASCII have set already.
    store<u16>(inWord + 2 * i, i8x16.bitmask(v128.or(isPlain, bytes)));
    unusual = v128.or(unusual, v128.or(bytes, mayStartMarkup(bytes)));
  }
  return isNormal || i8x16.bitmask(unusual) === 0 ? listEdges(text, inWord, blocks) : NOT_PLAIN;
}

function isBetween(bytes: v128, low: i8, high: i8): v128 {
  return v128.and(
    i8x16.gt_s(bytes, i8x16.splat(low - 1)),
    i8x16.lt_s(bytes, i8x16.splat(high + 1)),
  );
}

/** `MAY_HOLD_MARKUP` of shared/text/clean.ts: # & < and the backslash. */
function mayStartMarkup(bytes: v128): v128 {
  return v128.or(
    v128.or(i8x16.eq(bytes, i8x16.splat(0x23)), i8x16.eq(bytes, i8x16.splat(0x26))),
    v128.or(i8x16.eq(bytes, i8x16.splat(0x3c)), i8x16.eq(bytes, i8x16.splat(0x5c))),
  );
}

/** Wherever the bits change, a word starts or ends. */
function listEdges(text: usize, inWord: usize, blocks: usize): usize {
  let edgeCount: u32 = 0;
  let before: u64 = 0;
  for (let block: usize = 0; block < blocks; block++) {
    const bits = load<u64>(inWord + 8 * block);
    const edges = bits ^ ((bits << 1) | before);
    store<u64>(inWord + 8 * block, edges);
    edgeCount += u32(popcnt(edges));
    before = bits >> 63;
  }
  const words = allocate(8 + 4 * edgeCount);
  store<u32>(words, edgeCount / 2);
  let to = words + 8;
  for (let block: usize = 0; block < blocks; block++) {
    for (let edges = load<u64>(inWord + 8 * block); edges !== 0; edges &= edges - 1) {
      store<usize>(to, text + BLOCK * block + usize(ctz(edges)));
      to += 4;
    }
  }
  return words;
}

export function hashWords(words: usize, seed: u32): void {
  const count = countOf(words);
  const hashes = allocate(4 * count);
  store<usize>(words, hashes, 4);
  for (let word: u32 = 0; word < count; word++) {
    store<u32>(hashes + 4 * word, hashWord(startOf(words, word), endOf(words, word), seed));
  }
}

export function moveWord(words: usize, from: u32, to: u32): void {
  store<u64>(words + 8 * to, load<u64>(words + 8 * from, 8), 8);
  store<u32>(load<usize>(words, 4) + 4 * to, hashOf(words, from));
}

/** Copies the words together with one space between them, so that any run of them is a phrase. */
export function closeGaps(words: usize): void {
  const count = countOf(words);
  if (count < 2) return;
  let to = allocate(endOf(words, count - 1) - startOf(words, 0) + 1);
  for (let word: u32 = 0; word < count; word++) {
    const end = copyBytes(startOf(words, word), endOf(words, word), to);
    store<usize>(words + 8 * word, to, 8);
    store<usize>(words + 8 * word, end, 12);
    store<u8>(end, SPACE);
    to = end + 1;
  }
}

/** Only into the newest block, as it writes whole vectors. Gives the end of the copy. */
export function copyBytes(start: usize, end: usize, to: usize): usize {
  for (let at: usize = 0; at < end - start; at += 16) v128.store(to + at, v128.load(start + at));
  return to + end - start;
}
