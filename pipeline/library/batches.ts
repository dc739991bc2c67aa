import { orderedMap } from "../../shared/ordered-map.js";

const BATCH_SIZE = 2000;
/** How long items wait for company when their source is slow. */
const LINGER_MS = 20;
const LINGERED = Symbol("lingered");

/** Groups items. Those of a source that has gone quiet, or that fails, are not held back. */
export async function* inBatches<Item>(
  source: Iterable<Item> | AsyncIterable<Item>,
): AsyncGenerator<Item[]> {
  const items = orderedMap(source, BATCH_SIZE, (item) => item);
  const batch: Item[] = [];
  let deadline = Promise.resolve<typeof LINGERED>(LINGERED);
  try {
    for (;;) {
      const pending = items.next();
      pending.catch(() => undefined);
      if (batch.length > 0 && (await Promise.race([pending, deadline])) === LINGERED) {
        yield batch.splice(0);
      }
      const next = await pending;
      if (next.done) break;
      if (batch.length === 0)
        deadline = new Promise((done) => setTimeout(done, LINGER_MS, LINGERED));
      if (batch.push(next.value) === BATCH_SIZE) yield batch.splice(0);
    }
  } catch (error) {
    if (batch.length > 0) yield batch;
    throw error;
  } finally {
    void items.return(undefined).catch(() => undefined);
  }
  if (batch.length > 0) yield batch;
}
