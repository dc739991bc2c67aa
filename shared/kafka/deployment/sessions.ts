import { setImmediate as nextTurn } from "node:timers/promises";
import type { Log } from "../../log.js";
import { childController } from "../../tasks.js";
import { withLink } from "../client/link.js";
import { Membership } from "../client/membership.js";
import { outlast } from "../client/outage.js";
import { runOwnedPartitions } from "../client/owned-partitions.js";
import { TransactionalWriter } from "../client/transactions.js";
import { checkSameTopics } from "./deployment.js";
import type { PartitionWatch } from "./input-monitor.js";
import type { DeploymentLink } from "./options.js";
import type { ServiceContext } from "./service-context.js";
import { groupName } from "./topics.js";

/** How long a batch may take to finish once its service is asked to stop. */
const STOP_GRACE_MS = 15_000;

/**
 * One unbroken spell of work on a partition. It starts by fencing the partition's last owner, and
 * must take its place from what is committed: after an outage a new session simply starts over.
 */
export interface Session {
  context: ServiceContext;
  partition: number;
  group: string;
  log: Log;
  /** Aborts when the partition moves or the service stops. Finish the batch and return. */
  signal: AbortSignal;
  /** Stays open a while after `signal`. Use a link of your own for anything that waits. */
  link: DeploymentLink;
  writer: TransactionalWriter;
  /** Call it for each input, to have its lag and progress watched. */
  watch: PartitionWatch["watch"];
  /** Says what holds the partition up, for `/readyz`; undefined once nothing does. */
  waitingFor(reason: string | undefined): void;
}

export interface Share {
  /** The input topics. The owner of partition n owns it in each. */
  topics: string[];
  /** By default those of the first topic. With 1, one process works and the others stand by. */
  partitions?: number;
}

/** Joins the service's group, and keeps a session running on each partition that it is given. */
export async function runSessions(
  context: ServiceContext,
  share: Share,
  signal: AbortSignal,
  work: (session: Session) => Promise<void>,
): Promise<void> {
  const { kafka, service, waiting, sessionTimeoutMs } = context;
  const group = groupName(kafka.prefix, service);
  const membership = new Membership({ ...share, kafka, group, sessionTimeoutMs, log: context.log });
  const restarts = context.metrics.counter(
    "session_restarts_total",
    "Times that work on a partition failed and started again from what was committed.",
    ["service"],
  );
  restarts.inc({ service }, 0);

  async function runPartition(partition: number, signal: AbortSignal) {
    const log = context.log.child({ partition });
    const name = `${service} ${partition}`;
    const waitingFor = (reason?: string) =>
      reason ? waiting.set(name, reason) : waiting.delete(name);
    const { watch, failed, close } = context.inputs.own(service, partition, log);
    let attempts = 0;
    log.info({}, "Took a partition.");
    waitingFor("the broker");
    try {
      await outlast({ log, signal }, async () => {
        if (attempts++ > 0) {
          restarts.inc({ service });
          failed();
        }
        await membership.confirmed(signal);
        await withGracefulLink(context, signal, async (link) => {
          await checkSameTopics(link, context);
          const writer = await TransactionalWriter.fence(link, `${group}.${partition}`);
          await work({ context, partition, group, log, signal, link, writer, watch, waitingFor });
        }).finally(() => waitingFor("the broker"));
      });
    } finally {
      close();
      waitingFor(undefined);
      log.info({}, "Released a partition.");
    }
  }

  async function showMembership() {
    for (;;) {
      waiting.set(service, "its consumer group");
      await membership.changed.until(() => membership.owned !== undefined, signal);
      // After the partitions' own entries are in place, so that no scrape falls in between.
      await nextTurn();
      waiting.delete(service);
      await membership.changed.until(() => membership.owned === undefined, signal);
    }
  }

  showMembership().catch(() => undefined);
  await runOwnedPartitions(membership, signal, runPartition);
}

async function withGracefulLink(
  { kafka }: ServiceContext,
  signal: AbortSignal,
  work: (link: DeploymentLink) => Promise<void>,
): Promise<void> {
  const cutOff = childController();
  const startGrace = () => setTimeout(() => cutOff.abort(), STOP_GRACE_MS).unref();
  signal.addEventListener("abort", startGrace, { signal: cutOff.signal });
  try {
    await withLink(kafka, cutOff.signal, work);
  } finally {
    cutOff.abort();
  }
}
