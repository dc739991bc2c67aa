/**
 * Maps up to `limit` items at once and yields the results in order, each as soon as it is ready,
 * even while the source is quiet. If the source fails, the results before the failure come first.
 */
export async function* orderedMap<Item, Result>(
  source: AsyncIterable<Item> | Iterable<Item>,
  limit: number,
  map: (item: Item) => Result | Promise<Result>,
): AsyncGenerator<Result> {
  const queue: Promise<Result>[] = [];
  let ended = false;
  let abandoned = false;
  let wakeFeeder = () => {};
  let wakeReader = () => {};

  function enqueue(result: Promise<Result>): void {
    // A failure is reported when its turn comes.
    result.catch(() => undefined);
    queue.push(result);
    wakeReader();
  }

  async function feed(): Promise<void> {
    try {
      for await (const item of source) {
        if (abandoned) return;
        enqueue(Promise.resolve(map(item)));
        while (queue.length >= limit && !abandoned) {
          await new Promise<void>((resolve) => {
            wakeFeeder = resolve;
          });
        }
        if (abandoned) return;
      }
    } catch (error) {
      enqueue(Promise.reject(error));
    } finally {
      ended = true;
      wakeReader();
    }
  }

  void feed();
  try {
    while (queue.length > 0 || !ended) {
      if (queue.length === 0) {
        await new Promise<void>((resolve) => {
          wakeReader = resolve;
        });
        continue;
      }
      const result = await queue[0]!;
      queue.shift();
      wakeFeeder();
      yield result;
    }
  } finally {
    abandoned = true;
    wakeFeeder();
  }
}
