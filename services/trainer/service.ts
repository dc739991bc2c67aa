import type { Manifest } from "../../shared/kafka/deployment/model/manifest.js";
import { watchModel } from "../../shared/kafka/deployment/model/model-metrics.js";
import type { ServiceContext } from "../../shared/kafka/deployment/service-context.js";
import { runSessions } from "../../shared/kafka/deployment/sessions.js";
import { together } from "../../shared/tasks.js";
import { assemble } from "./kafka/assembler.js";
import { trainPartition } from "./kafka/partition-trainer.js";

/** Both lanes of `features` to segments on `model`, and to cuts and manifests on `control`. */
export async function runTrainer(
  context: ServiceContext,
  snapshotMs: number,
  signal: AbortSignal,
): Promise<void> {
  const { topics, metrics, service } = context;
  let published: Manifest | undefined;
  const onManifest = (manifest: Manifest | undefined) => {
    published = manifest;
  };
  watchModel(metrics, service, () => published);

  const share = { topics: [topics.features, topics.featuresBackfill] };
  await runSessions(context, share, signal, (session) => {
    if (session.partition > 0) return trainPartition(session, snapshotMs);
    return together(session.signal, [
      (signal) => trainPartition({ ...session, signal }, snapshotMs),
      (signal) => assemble({ ...session, signal }, { snapshotMs, onManifest }),
    ]);
  });
}
