import { setImmediate as nextTurn } from "node:timers/promises";

const SLICE_MS = 5;

/** Maps items, and lets other work in every few milliseconds. */
export async function mapInSlices<Item, Result>(
  items: readonly Item[],
  map: (item: Item, index: number) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  let deadline = performance.now() + SLICE_MS;
  for (const item of items) {
    if (performance.now() > deadline) {
      await nextTurn();
      deadline = performance.now() + SLICE_MS;
    }
    results.push(map(item, results.length));
  }
  return results;
}
