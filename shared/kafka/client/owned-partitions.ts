import { childController, isAbort, together } from "../../tasks.js";
import type { Membership } from "./membership.js";

export type PartitionTask = (partition: number, signal: AbortSignal) => Promise<void>;

/**
 * Runs `task` for each partition while the member owns it. A partition that a rebalance leaves in
 * place is not interrupted. On `signal`, tasks finish their batch first and the member leaves last.
 */
export async function runOwnedPartitions(
  membership: Membership,
  signal: AbortSignal,
  task: PartitionTask,
): Promise<void> {
  const tasksEnded = new AbortController();
  await together(signal, [
    () => membership.run(tasksEnded.signal),
    (scope) => followAssignment(membership, scope, task).finally(() => tasksEnded.abort()),
  ]);
}

async function followAssignment(membership: Membership, signal: AbortSignal, task: PartitionTask) {
  const running = new Map<number, { stop: AbortController; ended: Promise<void> }>();
  const failures: unknown[] = [];
  const { changed } = membership;

  const start = (partition: number) => {
    const stop = childController(signal);
    const ended = task(partition, stop.signal).catch((error) => {
      if (!(stop.signal.aborted && isAbort(error))) failures.push(error);
      changed.notifyAll();
    });
    running.set(partition, { stop, ended });
  };
  const stopAllBut = async (kept: readonly number[]) => {
    const lost = [...running].filter(([partition]) => !kept.includes(partition));
    for (const [partition, { stop }] of lost) {
      stop.abort();
      running.delete(partition);
    }
    await Promise.all(lost.map(([, { ended }]) => ended));
  };

  while (failures.length === 0 && !signal.aborted) {
    const { owned } = membership;
    await stopAllBut(owned ?? []);
    for (const partition of owned ?? []) if (!running.has(partition)) start(partition);
    const hasNews = () => membership.owned !== owned || failures.length > 0;
    await changed.until(hasNews, signal).catch(() => undefined);
  }
  await stopAllBut([]);
  if (failures.length > 0) throw failures[0];
}
