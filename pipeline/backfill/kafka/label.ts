import { randomUUID } from "node:crypto";
import { PapersortError } from "../../../shared/errors.js";
import { TransactionalWriter } from "../../../shared/kafka/client/transactions.js";
import { Writer } from "../../../shared/kafka/client/writer.js";
import {
  BackfillNotes,
  distance,
  type LabelJob,
} from "../../../shared/kafka/deployment/backfill-notes.js";
import { checkSameTopics, type Deployment } from "../../../shared/kafka/deployment/deployment.js";
import type { Manifest } from "../../../shared/kafka/deployment/model/manifest.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";
import { groupName } from "../../../shared/kafka/deployment/topics.js";
import { briefly, type Client } from "../../kafka/patience.js";
import { awaitModel, REPORT_EVERY_MS } from "./await-model.js";
import { persist } from "./persist.js";

export interface LabelRequest {
  /** `new-or-all` labels the new records, and relabels all only if there are none. */
  scope: LabelJob["kind"] | "new-or-all";
  rate?: number;
  /** Hears about once a second how far the trainers, and then a job's classifiers, have come. */
  onProgress(stage: { job?: string; done: number; total: number; events: number }): void;
}

export interface LabelResult {
  /** Committed by the jobs that this call saw to their end. */
  events: number;
  /** The last of those jobs. Give it to `markReported` once the whole backfill is done. */
  job?: string;
}

/**
 * Has the classifiers label history, and resolves when all events are on `labels.backfill`. A job
 * outlives the command that asked for it, so a rerun takes that job up instead of asking again.
 */
export function labelHistory(
  client: Client,
  deployment: Deployment,
  request: LabelRequest,
): Promise<LabelResult> {
  const id = randomUUID();
  const eventsByJob = new Map<string, number>();

  return persist(client, async (link, heard) => {
    await checkSameTopics(link, deployment);
    const notes = new BackfillNotes(link, deployment);
    const report: LabelRequest["onProgress"] = (stage) => {
      heard();
      request.onProgress(stage);
    };
    for (;;) {
      await notes.readToEnd();
      const earlier = notes.get("job");
      const taken = earlier && earlier.id !== notes.get("reported") ? earlier : undefined;
      const wasRunning = taken?.to.some((_, partition) => notes.leftOf(taken, partition) > 0);
      if (taken) {
        const hadFailed = taken.id !== id && failureOf(notes, taken) !== undefined;
        const retries = hadFailed ? (taken.retries ?? 0) + 1 : taken.retries;
        const job = { ...taken, rate: request.rate, retries };
        if (hadFailed || (wasRunning && taken.rate !== job.rate))
          await ask(link, notes, job, taken);
        eventsByJob.set(job.id, await follow(notes, job, report));
      }

      if (earlier?.id !== id) {
        const manifest = await awaitModel(link, deployment, (done, total) =>
          report({ done, total, events: 0 }),
        );
        const isCurrent = wasRunning || taken?.model.digest === manifest.status.digest;
        const kind = kindNeeded(request.scope, manifest, { earlier, taken, isCurrent });
        if (kind) {
          const job = { ...planJob(kind, manifest, earlier), id, rate: request.rate };
          await ask(link, notes, job, earlier);
          continue;
        }
      }
      const events = [...eventsByJob.values()].reduce((sum, count) => sum + count, 0);
      return { events, job: taken?.id };
    }
  });
}

/** From now on, the same command is a new request and not a rerun of this one. */
export function markReported(client: Client, deployment: Deployment, job: string): Promise<void> {
  return briefly(client, async (link) => {
    const writer = await Writer.open(link);
    await writer.send([new BackfillNotes(link, deployment).output("reported", job)]);
  });
}

interface Past {
  earlier: LabelJob | undefined;
  /** The earlier job, if this call took it up. */
  taken: LabelJob | undefined;
  /** Whether that job used the model of now. */
  isCurrent: boolean;
}

function kindNeeded(
  scope: LabelRequest["scope"],
  { cuts }: Manifest,
  { earlier, taken, isCurrent }: Past,
): LabelJob["kind"] | undefined {
  const hasNew = cuts.some((cut) => cut.positions.backfill > labelledUpTo(earlier, cut.partition));
  if (scope === "all") return taken?.kind === "all" && isCurrent && !hasNew ? undefined : "all";
  if (hasNew) return "new";
  return scope === "new-or-all" && !taken ? "all" : undefined;
}

function labelledUpTo(earlier: LabelJob | undefined, partition: number): number {
  return earlier?.to[partition]?.backfill ?? 0;
}

function planJob(kind: LabelJob["kind"], manifest: Manifest, earlier: LabelJob | undefined) {
  const to = manifest.cuts.map((cut) => cut.positions);
  const from = to.map(({ live }, partition) =>
    kind === "all"
      ? { live: 0, backfill: 0 }
      : { live, backfill: labelledUpTo(earlier, partition) },
  );
  const model = { digest: manifest.status.digest, createdAt: manifest.createdAt };
  return { kind, from, to, model };
}

/** Of two commands that ask at once, one finds the other's job here or is fenced, and looks again. */
async function ask(
  link: DeploymentLink,
  notes: BackfillNotes,
  job: LabelJob,
  earlier: LabelJob | undefined,
) {
  const id = `${groupName(link.options.prefix, "backfill")}.label`;
  const writer = await TransactionalWriter.fence(link, id);
  await notes.readToEnd();
  if (notes.get("job")?.id === earlier?.id) await writer.commit([notes.output("job", job)]);
}

/** Waits for the job's end, and gives its number of events. */
async function follow(notes: BackfillNotes, job: LabelJob, report: LabelRequest["onProgress"]) {
  const sumOver = (share: (partition: number) => number) =>
    job.to.reduce((sum, _, partition) => sum + share(partition), 0);
  const total = sumOver((partition) => distance(job.from[partition], job.to[partition]!));
  let events = 0;
  // A later job is only ever asked for once this one has ended.
  while (notes.get("job")?.id === job.id) {
    const left = sumOver((partition) => notes.leftOf(job, partition));
    events = sumOver((partition) => notes.progressOf(job, partition).events);
    if (left === 0) break;
    const failure = failureOf(notes, job);
    if (failure) throw new PapersortError(failure.code, `${failure.message} Then run this again.`);
    report({ job: job.id, done: total - left, total, events });
    await notes.refresh(REPORT_EVERY_MS);
  }
  return events;
}

function failureOf(notes: BackfillNotes, job: LabelJob) {
  return job.to.map((_, partition) => notes.failureOf(job, partition)).find(Boolean);
}
