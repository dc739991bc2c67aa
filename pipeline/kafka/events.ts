import { openRegistry } from "../../shared/kafka/deployment/public-records.js";
import { Condition, childController, together } from "../../shared/tasks.js";
import { decodeEvent, type StreamEvent } from "./decode-event.js";
import type { Client } from "./patience.js";
import { type Delivery, type Start, subscribe } from "./subscription.js";

/** The events of one fetch, each with the offset that follows it. */
export interface EventBatch extends Omit<Delivery, "batch"> {
  events: { event: StreamEvent; next: number }[];
}

/**
 * A public topic's events in batches. A batch counts as handled when the next is asked for.
 * `ended` resolves once the last position is committed, even if the consumer never asks again.
 */
export function readEvents(client: Client, topic: string, start: Start) {
  const stop = childController(client.signal);
  const changed = new Condition();
  const queue: (EventBatch & { taken(): void })[] = [];
  let ended: Promise<void> = Promise.resolve();
  let running = true;

  async function feed(signal: AbortSignal) {
    const registry = await openRegistry(client.kafka);
    const deliver = async ({ batch, signal, handled }: Delivery) => {
      const events: EventBatch["events"] = [];
      for (const { value, offset } of batch.records) {
        const event = value && (await decodeEvent(value, topic, registry));
        if (event) events.push({ event, next: offset + 1 });
        else client.log.warn({}, `Offset ${offset} of ${topic} holds no event.`);
      }
      let isTaken = false;
      const taken = () => {
        isTaken = true;
        changed.notifyAll();
      };
      queue.push({ events, signal, handled, taken });
      changed.notifyAll();
      await changed.until(() => isTaken, signal);
      handled(batch.next);
    };
    await subscribe({ ...client, ...start, signal, topic, deliver });
  }

  async function* batches(): AsyncGenerator<EventBatch> {
    const feeding = together(stop.signal, [feed]);
    ended = feeding
      .catch(() => undefined)
      .then(() => {
        running = false;
        changed.notifyAll();
      });
    try {
      for (;;) {
        await changed.until(() => queue.length > 0 || !running);
        const batch = queue.shift();
        if (!batch) return await feeding;
        if (batch.signal.aborted) continue;
        if (batch.events.length > 0) yield batch;
        if (!batch.signal.aborted) batch.taken();
      }
    } finally {
      stop.abort();
      await ended;
    }
  }

  return { batches: batches(), ended: () => ended };
}
