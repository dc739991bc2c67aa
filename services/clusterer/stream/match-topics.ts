/** Two topics are the same one only if they share this much of the smaller. */
const LEAST_OVERLAP = 0.25;

/**
 * For each new topic, the id of the old one that it continues. `before[i]` and `after[i]` are
 * title i's topics. The largest overlaps choose first, and an id is given once.
 */
export function matchTopics(
  before: readonly (number | undefined)[],
  after: Int32Array,
): Map<number, number> {
  const overlaps = new Map<string, { old: number; topic: number; titles: number }>();
  const oldSizes = new Map<number, number>();
  const newSizes = new Map<number, number>();
  before.forEach((old, title) => {
    if (old === undefined) return;
    const topic = after[title]!;
    const key = `${old} ${topic}`;
    const overlap = overlaps.get(key);
    if (overlap) overlap.titles++;
    else overlaps.set(key, { old, topic, titles: 1 });
    oldSizes.set(old, (oldSizes.get(old) ?? 0) + 1);
    newSizes.set(topic, (newSizes.get(topic) ?? 0) + 1);
  });

  const matches = new Map<number, number>();
  const taken = new Set<number>();
  const largestFirst = [...overlaps.values()].sort(
    (a, b) => b.titles - a.titles || a.old - b.old || a.topic - b.topic,
  );
  for (const { old, topic, titles } of largestFirst) {
    const smaller = Math.min(oldSizes.get(old)!, newSizes.get(topic)!);
    if (matches.has(topic) || taken.has(old) || titles < LEAST_OVERLAP * smaller) continue;
    matches.set(topic, old);
    taken.add(old);
  }
  return matches;
}
