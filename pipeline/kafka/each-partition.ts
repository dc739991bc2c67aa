import { withLink } from "../../shared/kafka/client/link.js";
import { outlast, pause } from "../../shared/kafka/client/outage.js";
import { childController, isAbort } from "../../shared/tasks.js";
import type { Client } from "./patience.js";

const GROWTH_POLL_MS = 5000;

/**
 * Runs `task` for each of a topic's `count` partitions, and for each that is added later, until
 * the client's signal aborts. The first failure stops the others and is thrown.
 */
export async function onEachPartition(
  { kafka, log, signal }: Client,
  { topic, count }: { topic: string; count: number },
  task: (partition: number, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const scope = childController(signal);
  const running: Promise<void>[] = [];
  const failures: unknown[] = [];
  const fail = (error: unknown) => {
    if (!(scope.signal.aborted && isAbort(error))) failures.push(error);
    scope.abort();
  };
  const growTo = (partitions = 0) => {
    while (running.length < partitions)
      running.push(task(running.length, scope.signal).catch(fail));
  };

  growTo(count);
  await outlast({ log, signal: scope.signal }, () =>
    withLink(kafka, scope.signal, async (link) => {
      for (; ; await pause(GROWTH_POLL_MS, scope.signal)) {
        growTo(await link.partitionCount(topic, GROWTH_POLL_MS));
      }
    }),
  ).catch(fail);
  await Promise.all(running);
  if (failures.length > 0) throw failures[0];
}
