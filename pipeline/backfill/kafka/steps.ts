import { option, PapersortError } from "../../../shared/errors.js";
import { type Deployment, openDeployment } from "../../../shared/kafka/deployment/deployment.js";
import type { TopicLayout } from "../../../shared/kafka/deployment/ensure-topics.js";
import { reportReplication } from "../../../shared/kafka/deployment/replication.js";
import type { RequestedSettings } from "../../../shared/settings.js";
import { counted } from "../../../shared/text/counted.js";
import { recluster } from "../../clusters/kafka.js";
import { briefly, type Client } from "../../kafka/patience.js";
import { requireDeployment } from "../../kafka/status.js";
import type { History } from "../replay.js";
import { type BackfillWatcher, isWanted, type Progress, type Step } from "../watcher.js";
import { type LabelRequest, labelHistory, markReported } from "./label.js";
import { requireWritten, writeHistory } from "./learn.js";

/** Longer than a group takes to replace a dead member. */
const STALL_MS = 30_000;

export interface KafkaBackfill {
  step?: Step;
  layout: TopicLayout;
  requested?: RequestedSettings;
  watcher: BackfillWatcher;
}

/** Writes the history to the backfill lane, and has the services label and cluster it. */
export async function backfillDeployment(
  client: Client,
  history: History,
  { step, layout, requested = {}, watcher }: KafkaBackfill,
): Promise<void> {
  const hasFiles = history.files.length > 0;
  if (!hasFiles && step === "learn") {
    throw new PapersortError("usage", `There are no files for ${option("step")} learn; name some.`);
  }
  const learns = hasFiles && isWanted("learn", step, history.signal);
  const deployment = await briefly(client, async (link) => {
    if (!learns) await requireDeployment(link);
    const opened = await openDeployment(link, layout, requested);
    await reportReplication(link, layout.replication, client.log);
    return opened;
  });
  if (learns) {
    await watcher.read("Learn", (reading, summary) => {
      const written = (records: number) => {
        summary.published += records;
      };
      return writeHistory(client, deployment, history, { ...reading, written });
    });
  } else if (hasFiles) {
    await requireWritten(client, deployment, history.files);
  }
  if (!isWanted("label", step, history.signal)) return;

  const withoutFiles = step === "label" ? "new-or-all" : "all";
  const { events, job } = await labelHistory(client, deployment, {
    scope: hasFiles ? "new" : withoutFiles,
    rate: history.rate,
    onProgress: stageProgress(watcher),
  });
  const outcome = job ? counted(events, "event") : "nothing new to add to what is";
  watcher.note(`Label: ${outcome} on ${deployment.topics.labelsBackfill}.`);
  await cluster(watcher, client, deployment);
  if (job) await markReported(client, deployment, job);
}

async function cluster(
  watcher: BackfillWatcher,
  client: Client,
  { topics }: Deployment,
): Promise<void> {
  watcher.note("Cluster: asking for a rebuild.");
  const wasRebuilt = await recluster(client);
  watcher.note(
    wasRebuilt
      ? `Cluster: the events are on ${topics.clustersBackfill}.`
      : "Cluster: no clusterer runs; the next one to start will rebuild.",
  );
}

/** Shows each stage, and names the service to look at when one stands still. */
function stageProgress(watcher: BackfillWatcher): LabelRequest["onProgress"] {
  let stage: { job?: string; progress: Progress; events: number } | undefined;
  let moved = { done: -1, at: 0 };
  return ({ job, done, total, events }) => {
    if (!stage || stage.job !== job) {
      stage = { job, events, progress: watcher.progress(job ? "Label" : "Train", "event") };
      moved = { done: -1, at: 0 };
    }
    stage.progress.count = events - stage.events;
    stage.progress.update(done, total);
    if (done !== moved.done) moved = { done, at: Date.now() };
    if (Date.now() - moved.at < STALL_MS) return;
    const service = job ? "classifier" : "trainer";
    watcher.note(
      `Still waiting for the ${service}s; check that \`papersort service ${service}\` runs.`,
    );
    moved.at = Infinity;
  };
}
