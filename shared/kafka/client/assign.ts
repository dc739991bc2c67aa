/**
 * Shares partitions 0 to `count - 1` evenly, moving as few as it can, because a partition that
 * moves may have to rebuild its store. `held[i]` is what member i has now.
 */
export function assignPartitions(count: number, held: readonly number[][]): number[][] {
  const free = new Set(Array.from({ length: count }, (_, partition) => partition));
  const members = held.map((had) => ({ had, gets: [] as number[], quota: 0 }));
  const fullestFirst = members.toSorted((a, b) => b.had.length - a.had.length);

  for (const [rank, member] of fullestFirst.entries()) {
    member.quota = Math.floor(count / members.length) + (rank < count % members.length ? 1 : 0);
    for (const partition of member.had) {
      if (member.gets.length < member.quota && free.delete(partition)) member.gets.push(partition);
    }
  }
  const leftOver = [...free];
  for (const { gets, quota } of fullestFirst) gets.push(...leftOver.splice(0, quota - gets.length));
  return members.map(({ gets }) => gets.sort((a, b) => a - b));
}
