// MurmurHash3 x86 32-bit, as in shared/murmur.ts.

import { firstBytes } from "./masks";

export function hashBytes(start: usize, end: usize, seed: u32): u32 {
  let hash = seed;
  let at = start;
  for (; at + 4 <= end; at += 4) hash = absorb(hash, load<u32>(at));
  return finish(hash, start, end);
}

/**
 * The same for four words at once, given as a start and an end each. It writes their hashes, and gives
 * a bit for each word that has over 15 bytes, and so was not hashed.
 */
export function hashFour(spans: usize, seed: u32, to: usize): u32 {
  const early = v128.load(spans);
  const late = v128.load(spans, 16);
  const lengths = i32x4.sub(
    v128.shuffle<u32>(early, late, 1, 3, 5, 7),
    v128.shuffle<u32>(early, late, 0, 2, 4, 6),
  );
  const a = padded(spans);
  const b = padded(spans + 8);
  const c = padded(spans + 16);
  const d = padded(spans + 24);
  const lowAB = v128.shuffle<u32>(a, b, 0, 4, 1, 5);
  const lowCD = v128.shuffle<u32>(c, d, 0, 4, 1, 5);
  const highAB = v128.shuffle<u32>(a, b, 2, 6, 3, 7);
  const highCD = v128.shuffle<u32>(c, d, 2, 6, 3, 7);
  let hash = i32x4.splat(seed);
  hash = absorbFour(hash, v128.shuffle<u64>(lowAB, lowCD, 0, 2), isOver(lengths, 3));
  hash = absorbFour(hash, v128.shuffle<u64>(lowAB, lowCD, 1, 3), isOver(lengths, 7));
  hash = absorbFour(hash, v128.shuffle<u64>(highAB, highCD, 0, 2), isOver(lengths, 11));
  hash = v128.xor(v128.xor(hash, scrambleFour(v128.shuffle<u64>(highAB, highCD, 1, 3))), lengths);
  hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 16)), i32x4.splat(0x85ebca6b));
  hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 13)), i32x4.splat(0xc2b2ae35));
  v128.store(to, v128.xor(hash, i32x4.shr_u(hash, 16)));
  return i32x4.bitmask(isOver(lengths, 15));
}

/** A word's bytes, and then zeros, which leave a hash as it is. */
function padded(span: usize): v128 {
  const start = load<usize>(span);
  const length = (load<usize>(span, 4) - start) & 15;
  return v128.and(v128.load(start), firstBytes(length));
}

function isOver(lengths: v128, length: i32): v128 {
  return i32x4.gt_s(lengths, i32x4.splat(length));
}

/** A block that is not whole is the tail. */
function absorbFour(hashes: v128, blocks: v128, isWhole: v128): v128 {
  const asTail = v128.xor(hashes, scrambleFour(blocks));
  const turned = v128.or(i32x4.shl(asTail, 13), i32x4.shr_u(asTail, 19));
  const asWhole = i32x4.add(i32x4.add(i32x4.shl(turned, 2), turned), i32x4.splat(0xe6546b64));
  return v128.bitselect(asWhole, asTail, isWhole);
}

function scrambleFour(blocks: v128): v128 {
  const product = i32x4.mul(blocks, i32x4.splat(0xcc9e2d51));
  const turned = v128.or(i32x4.shl(product, 15), i32x4.shr_u(product, 17));
  return i32x4.mul(turned, i32x4.splat(0x1b873593));
}

export function mix(value: u32): u32 {
  let hash = (value ^ (value >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  return hash ^ (hash >> 16);
}

function absorb(hash: u32, block: u32): u32 {
  return rotl<u32>(hash ^ scramble(block), 13) * 5 + 0xe6546b64;
}

function finish(hash: u32, start: usize, end: usize): u32 {
  const length = u32(end - start);
  const tail = load<u32>(end - (length & 3)) & ~(-1 << (8 * (length & 3)));
  return mix(hash ^ scramble(tail) ^ length);
}

function scramble(block: u32): u32 {
  return rotl<u32>(block * 0xcc9e2d51, 15) * 0x1b873593;
}
