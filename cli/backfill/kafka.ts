import {
  type LabelRequest,
  labelHistory,
  markReported,
} from "../../pipeline/backfill/kafka/label.js";
import { requireWritten, writeHistory } from "../../pipeline/backfill/kafka/learn.js";
import { recluster } from "../../pipeline/clusters/kafka.js";
import { briefly, type Client } from "../../pipeline/kafka/patience.js";
import { requireDeployment } from "../../pipeline/kafka/status.js";
import { PapersortError } from "../../shared/errors.js";
import type { KafkaOptions } from "../../shared/kafka/client/options.js";
import { type Deployment, openDeployment } from "../../shared/kafka/deployment/deployment.js";
import type { TopicLayout } from "../../shared/kafka/deployment/ensure-topics.js";
import { requestedSettings, type SettingsFlags } from "../flags.js";
import { commandClient } from "../kafka-client.js";
import { counted } from "../output/text.js";
import { type BackfillFlags, BackfillRun } from "./backfill-run.js";
import type { StepProgress } from "./step-progress.js";

/** Longer than a group takes to replace a dead member. */
const STALL_MS = 30_000;

export type OnKafkaFlags = BackfillFlags & TopicLayout & SettingsFlags;

export async function backfillOnKafka(paths: string[], kafka: KafkaOptions, flags: OnKafkaFlags) {
  const hasFiles = paths.length > 0;
  if (!hasFiles && flags.step === "learn") {
    throw new PapersortError("usage", "--step learn needs files, or - for standard input.");
  }
  const run = await BackfillRun.open(paths, flags);
  const client = commandClient(kafka, run.signal);
  const learns = hasFiles && run.wants("learn");

  await run.complete(async () => {
    const deployment = await briefly(client, async (link) => {
      if (!learns) await requireDeployment(link);
      return openDeployment(link, flags, requestedSettings(flags));
    });
    if (learns) {
      await run.read("Learn", (watcher, summary) => {
        const written = (records: number) => {
          summary.published += records;
        };
        return writeHistory(client, deployment, run.history, { ...watcher, written });
      });
    } else if (hasFiles) {
      await requireWritten(client, deployment, run.history.files);
    }
    if (!run.wants("label")) return;

    const withoutFiles = flags.step === "label" ? "new-or-all" : "all";
    const job = await label(run, client, deployment, hasFiles ? "new" : withoutFiles);
    await cluster(run, client, deployment);
    if (job) await markReported(client, deployment, job);
  });
}

async function label(
  run: BackfillRun,
  client: Client,
  deployment: Deployment,
  scope: LabelRequest["scope"],
): Promise<string | undefined> {
  const { events, job } = await labelHistory(client, deployment, {
    scope,
    rate: run.history.rate,
    onProgress: stageProgress(run),
  });
  const outcome = job ? counted(events, "event") : "nothing new to add to what is";
  run.note(`Label: ${outcome} on ${deployment.topics.labelsBackfill}.`);
  return job;
}

async function cluster(run: BackfillRun, client: Client, { topics }: Deployment): Promise<void> {
  run.note("Cluster: asking for a rebuild.");
  const wasRebuilt = await recluster(client);
  run.note(
    wasRebuilt
      ? `Cluster: the events are on ${topics.clustersBackfill}.`
      : "Cluster: no clusterer runs; the next one to start will rebuild.",
  );
}

/** Shows each stage, and names the service to look at when one stands still. */
function stageProgress(run: BackfillRun): LabelRequest["onProgress"] {
  let stage: { job?: string; progress: StepProgress; events: number } | undefined;
  let moved = { done: -1, at: 0 };
  return ({ job, done, total, events }) => {
    if (!stage || stage.job !== job) {
      stage = { job, events, progress: run.progress(job ? "Label" : "Train", "event") };
      moved = { done: -1, at: 0 };
    }
    stage.progress.count = events - stage.events;
    stage.progress.update(done, total);
    if (done !== moved.done) moved = { done, at: Date.now() };
    if (Date.now() - moved.at < STALL_MS) return;
    const service = job ? "classifier" : "trainer";
    run.note(
      `Still waiting for the ${service}s; check that \`papersort service ${service}\` runs.`,
    );
    moved.at = Infinity;
  };
}
