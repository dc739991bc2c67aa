import { orderedMap } from "./ordered-map.js";

const LINGERED = Symbol("lingered");

/** Groups items. None waits longer than `lingerMs` for company, or is lost if the source fails. */
export async function* inBatches<Item>(
  source: Iterable<Item> | AsyncIterable<Item>,
  { size = 2000, lingerMs = 20 } = {},
): AsyncGenerator<Item[]> {
  const items = orderedMap(source, size, (item) => item);
  const batch: Item[] = [];
  let deadline = Promise.resolve<typeof LINGERED>(LINGERED);
  let timer: NodeJS.Timeout | undefined;
  try {
    for (;;) {
      const pending = items.next();
      pending.catch(() => undefined);
      if (batch.length > 0 && (await Promise.race([pending, deadline])) === LINGERED) {
        yield batch.splice(0);
      }
      const next = await pending;
      if (next.done) break;
      if (batch.length === 0) {
        clearTimeout(timer);
        deadline = new Promise((resolve) => {
          timer = setTimeout(resolve, lingerMs, LINGERED);
        });
      }
      if (batch.push(next.value) === size) yield batch.splice(0);
    }
  } catch (error) {
    if (batch.length > 0) yield batch;
    throw error;
  } finally {
    clearTimeout(timer);
    void items.return(undefined).catch(() => undefined);
  }
  if (batch.length > 0) yield batch;
}
