// MurmurHash3 x86 32-bit, as in shared/murmur.ts.

export function hashBytes(start: usize, end: usize, seed: u32): u32 {
  let hash = seed;
  let at = start;
  for (; at + 4 <= end; at += 4) hash = absorb(hash, load<u32>(at));
  return finish(hash, start, end);
}

/** The same, for a run of words. Their lengths cannot be predicted, so short ones take no branch. */
export function hashWord(start: usize, end: usize, seed: u32): u32 {
  const length = end - start;
  if (length >= 16) return hashBytes(start, end, seed);
  const afterOne = absorb(seed, load<u32>(start));
  const afterTwo = absorb(afterOne, load<u32>(start, 4));
  const afterThree = absorb(afterTwo, load<u32>(start, 8));
  const isOdd = -u32((length >> 2) & 1);
  const isLong = -u32(length >> 3);
  const hash = choose(choose(afterThree, afterTwo, isOdd), choose(afterOne, seed, isOdd), isLong);
  return finish(hash, start, end);
}

export function mix(value: u32): u32 {
  let hash = (value ^ (value >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  return hash ^ (hash >> 16);
}

function choose(whereSet: u32, whereClear: u32, mask: u32): u32 {
  return whereClear ^ ((whereSet ^ whereClear) & mask);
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
