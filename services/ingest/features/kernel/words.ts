// Splits UTF-8 text into words, 64 bytes at a time. `allWords` in shared/text/words.ts is the slow
// form of this. A list of words, in 32-bit numbers:
//
//     | count | address of their hashes | start | end | start | end | …

import { allocate } from "../../../../shared/kernel/arena";
import { constant, isBetween } from "../../../../shared/kernel/bytes";
import { hashBytes, hashFour } from "../../../../shared/kernel/murmur";
import { foldedEnd, foldLetters } from "./letters";
import { mayHoldMarkup, mayStartMarkup } from "./markup";

export const NOT_PLAIN: usize = 0;
const SPACE: i8 = 0x20;
const BLOCK: usize = 64;
/** Edges are listed so many at a time, and words hashed in fours, so both pass a list's end. */
const EDGES_AT_ONCE: usize = 8;

let hasMarkupStart = false;
let isAscii = false;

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
export function hashesOf(words: usize): usize {
  return load<usize>(words, 4);
}

export function hashOf(words: usize, word: u32): u32 {
  return load<u32>(hashesOf(words) + 4 * word);
}

/** Room for a text of at most this many bytes. */
export function allocateText(bytes: usize): usize {
  return allocate(bytes + BLOCK);
}

/** Lists the words of a text, which it changes. Text that only `normalise` can fold is refused. */
export function scan(text: usize, length: usize, isNormal: bool): usize {
  const words = listWords(text, length);
  if (isNormal) return words;
  if (hasMarkupStart && mayHoldMarkup(text, text + length)) return NOT_PLAIN;
  if (isAscii) return words;
  const folded = allocateText(2 * length);
  return foldLetters(text, text + length, folded)
    ? listWords(folded, foldedEnd - folded)
    : NOT_PLAIN;
}

/** The same for a copy of a text. */
export function scanCopy(start: usize, end: usize): usize {
  const text = allocateText(end - start);
  return scan(text, copyBytes(start, end, text) - text, false);
}

/** Folds ASCII case in place. */
function listWords(text: usize, length: usize): usize {
  for (let at: usize = 0; at < BLOCK; at += 16) v128.store(text + length + at, constant(SPACE));
  const blocks = length / BLOCK + 1;
  const inWord = allocate(8 * blocks);
  store<u64>(inWord + 8 * blocks - 8, 0);
  let all = i8x16.splat(0);
  let markup = all;
  for (let at = text, to = inWord; at < text + length; at += 16, to += 2) {
    const bytes = v128.load(at);
    const isLetter = isBetween(v128.or(bytes, constant(0x20)), 0x61, 0x7a);
    v128.store(at, v128.or(bytes, v128.and(isLetter, constant(0x20))));
    // A bitmask takes the top bits, which bytes outside ASCII have set already.
    store<u16>(to, i8x16.bitmask(v128.or(v128.or(isLetter, isBetween(bytes, 0x30, 0x39)), bytes)));
    all = v128.or(all, bytes);
    markup = v128.or(markup, mayStartMarkup(bytes));
  }
  isAscii = i8x16.bitmask(all) === 0;
  hasMarkupStart = v128.any_true(markup);
  return listEdges(text, inWord, blocks);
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
  const words = allocate(8 + 4 * (usize(edgeCount) + EDGES_AT_ONCE));
  store<u32>(words, edgeCount / 2);
  let to = words + 8;
  for (let block: usize = 0; block < blocks; block++) {
    const start = text + BLOCK * block;
    let edges = load<u64>(inWord + 8 * block);
    const end = to + 4 * usize(popcnt(edges));
    // Their number cannot be predicted, but how many eights they fill often can.
    for (; to < end; to += 4 * EDGES_AT_ONCE) {
      edges = listFourEdges(listFourEdges(edges, start, to), start, to + 16);
    }
    to = end;
  }
  v128.store(to, i32x4.splat(0));
  v128.store(to, i32x4.splat(0), 16);
  return words;
}

/** Gives the edges that are left. */
function listFourEdges(first: u64, start: usize, to: usize): u64 {
  const second = first & (first - 1);
  const third = second & (second - 1);
  const fourth = third & (third - 1);
  store<usize>(to, start + usize(ctz(first)));
  store<usize>(to, start + usize(ctz(second)), 4);
  store<usize>(to, start + usize(ctz(third)), 8);
  store<usize>(to, start + usize(ctz(fourth)), 12);
  return fourth & (fourth - 1);
}

export function hashWords(words: usize, seed: u32): void {
  const count = countOf(words);
  const hashes = allocate(4 * count);
  store<usize>(words, hashes, 4);
  for (let first: u32 = 0; first < count; first += 4) {
    const tooLong = hashFour(words + 8 + 8 * first, seed, hashes + 4 * first);
    for (let left = tooLong; left !== 0; left &= left - 1) {
      const word = first + ctz(left);
      store<u32>(hashes + 4 * word, hashBytes(startOf(words, word), endOf(words, word), seed));
    }
  }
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
