import { PapersortError } from "../../../shared/errors.js";
import { withLink } from "../../../shared/kafka/client/link.js";
import { Outage, outlast } from "../../../shared/kafka/client/outage.js";
import { TransactionalWriter } from "../../../shared/kafka/client/transactions.js";
import {
  BackfillNotes,
  distance,
  type LabelJob,
} from "../../../shared/kafka/deployment/backfill-notes.js";
import type { Manifest } from "../../../shared/kafka/deployment/model/manifest.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";
import { isLastingRefusal, publicOutput } from "../../../shared/kafka/deployment/public-records.js";
import type { Registry } from "../../../shared/kafka/deployment/registry/registry.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import { BackfillJob } from "./backfill-job.js";
import type { LiveClassifier } from "./live-classifier.js";

/**
 * Does this partition's share of each job that `backfill` asks for. It has transactions of its own
 * and sits out its own failures, so live papers never wait for it.
 */
export function serveBackfill(
  session: Session,
  live: LiveClassifier,
  registry: Registry | undefined,
): Promise<void> {
  const { context, partition, group, log, signal } = session;
  const topic = context.topics.labelsBackfill;
  const { follower } = live;

  // The session's link outlives a stop, so the transaction under way is finished.
  const fence = () => TransactionalWriter.fence(session.link, `${group}.backfill.${partition}`);

  async function work(link: DeploymentLink, notes: BackfillNotes, job: LabelJob) {
    const writer = await fence();
    await notes.readToEnd();
    if (notes.get("job")?.id !== job.id) return;
    await follower.changed.until(() => suits(follower.current?.manifest, job), signal);
    const toOutput = await publicOutput(registry, { topic, schema: "label-event" });
    await new BackfillJob({ session, link, notes, job, writer, live, toOutput }).run();
    await notes.readToEnd();
  }

  /** Tells the command, and leaves the job until a rerun asks for it again. */
  async function giveUp(notes: BackfillNotes, job: LabelJob, error: unknown) {
    if (!isLastingRefusal(error)) throw error;
    const { code, message } = error;
    log.error({ job: job.id, code }, `The backfill has failed; live papers go on. ${message}`);
    const writer = await fence();
    await notes.readToEnd();
    if (notes.get("job")?.id !== job.id) return;
    const failure = { code, message, retries: job.retries };
    const progress = { ...notes.progressOf(job, partition), failure };
    await writer.commit([notes.output("progress", progress, partition)]);
    await notes.readToEnd();
  }

  return outlast({ log, signal }, () =>
    withLink(context.kafka, signal, async (link) => {
      const notes = new BackfillNotes(link, context);
      for (;;) {
        const job = notes.get("job");
        const isDue = job && notes.leftOf(job, partition) > 0 && !notes.failureOf(job, partition);
        if (isDue) await work(link, notes, job).catch((error) => giveUp(notes, job, error));
        else await notes.refresh();
      }
    }).catch(sitOutDiskTrouble),
  );
}

/** Whether this is the job's model or a later one. */
function suits(manifest: Manifest | undefined, job: LabelJob): boolean {
  if (!manifest?.cuts.every((cut) => distance(cut.positions, job.to[cut.partition]!) === 0)) {
    return false;
  }
  return manifest.fitted || manifest.createdAt >= job.model.createdAt;
}

function sitOutDiskTrouble(error: unknown): never {
  const isDisk = error instanceof PapersortError && error.code === "storage";
  throw isDisk ? new Outage(error.message) : error;
}
