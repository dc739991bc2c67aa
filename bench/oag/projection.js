export const HASHES = 2 ** 32;

export function sumOf(kinds, count, field) {
  return Object.values(kinds).reduce((sum, atLeast) => sum + atLeast[count][field], 0);
}

/**
 * Extends each kind at each count by a power of the number of papers: the one that leads from
 * `half` to `all`. Growth slows as a vocabulary fills, so this errs on the large side. `distinct`
 * is the features before hashing, and `features` the hashes that reach the count.
 */
export function project(half, all, papers) {
  const doublings = Math.log(papers / all.papers) / Math.log(all.papers / half.papers);
  const kinds = Object.entries(all.kinds).map(([kind, atLeast]) => {
    // Features of many papers can grow faster for a while, but never outnumber those of fewer.
    const most = { features: Infinity, bytes: Infinity };
    const extended = atLeast.map((size, count) => {
      if (count === 0) return size;
      for (const field of ["features", "bytes"]) {
        const growth = size[field] / (half.kinds[kind][count][field] || size[field] || 1);
        most[field] = Math.min(most[field], size[field] * growth ** doublings);
      }
      return { ...most };
    });
    return [kind, withCollisions(extended)];
  });
  return Object.fromEntries(kinds);
}

/** A hash's count is the sum over the features that fall on it, which Panjer's recursion gives. */
function withCollisions(atLeast) {
  const loadOf = (count) => (atLeast[count].features - atLeast[count + 1].features) / HASHES;
  const chances = [Math.exp(-atLeast[1].features / HASHES)];
  for (let total = 1; total < atLeast.length - 1; total++) {
    let sum = 0;
    for (let count = 1; count <= total; count++) {
      sum += count * loadOf(count) * chances[total - count];
    }
    chances.push(sum / total);
  }
  return atLeast.map(({ features: distinct, bytes }, count) => {
    const features = HASHES * (1 - chances.slice(0, count).reduce((sum, it) => sum + it, 0));
    return { distinct, features, bytes: bytes * Math.max(1, features / (distinct || Infinity)) };
  });
}
