const SEED = 0x9747b28c | 0;
const M = 0x5bd1e995;

/** The partition that Kafka's Java producer picks for a key (MurmurHash2), so that both keep one order. */
export function partitionOf(bytes: Uint8Array, partitions: number): number {
  const key = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes);
  let hash = SEED ^ key.length;
  let i = 0;
  for (; i + 4 <= key.length; i += 4) {
    const block = Math.imul(key.readInt32LE(i), M);
    hash = Math.imul(hash, M) ^ Math.imul(block ^ (block >>> 24), M);
  }
  if (i < key.length) hash = Math.imul(hash ^ key.readUIntLE(i, key.length - i), M);
  hash = Math.imul(hash ^ (hash >>> 13), M);
  return ((hash ^ (hash >>> 15)) & 0x7fffffff) % partitions;
}
