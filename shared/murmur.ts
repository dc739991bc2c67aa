const C1 = 0xcc9e2d51 | 0;
const C2 = 0x1b873593;

/** MurmurHash3 x86 32-bit of `bytes[start..end)`. It takes a range so that callers never slice. */
export function murmur3(bytes: Uint8Array, start: number, end: number, seed: number): number {
  let hash = seed | 0;
  let i = start;
  for (; i + 4 <= end; i += 4) {
    const block = bytes[i]! | (bytes[i + 1]! << 8) | (bytes[i + 2]! << 16) | (bytes[i + 3]! << 24);
    hash ^= scramble(block);
    hash = (hash << 13) | (hash >>> 19);
    hash = (Math.imul(hash, 5) + (0xe6546b64 | 0)) | 0;
  }
  let tail = 0;
  for (let shift = 0; i < end; i++, shift += 8) tail |= bytes[i]! << shift;
  return mix32(hash ^ scramble(tail) ^ (end - start));
}

function scramble(block: number): number {
  const product = Math.imul(block, C1);
  return Math.imul((product << 15) | (product >>> 17), C2);
}

/** MurmurHash3's finaliser: a one-to-one mixing of 32 bits. */
export function mix32(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x85ebca6b | 0);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35 | 0);
  return (hash ^ (hash >>> 16)) >>> 0;
}

export function murmur3Text(text: string, seed = 0): number {
  const bytes = Buffer.from(text);
  return murmur3(bytes, 0, bytes.length, seed);
}
