import { option, PapersortError } from "../../../shared/errors.js";
import { offsetOf } from "../../../shared/kafka/client/offsets.js";
import { distance, type Positions } from "../../../shared/kafka/deployment/backfill-notes.js";
import { controlReader } from "../../../shared/kafka/deployment/control.js";
import type { Deployment } from "../../../shared/kafka/deployment/deployment.js";
import {
  MANIFESTS,
  type Manifest,
  ofSource,
} from "../../../shared/kafka/deployment/model/manifest.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";

export const REPORT_EVERY_MS = 1000;

/** Waits for a manifest that covers both lanes as they end now, with weights fitted to it. */
export async function awaitModel(
  link: DeploymentLink,
  { topics, partitions, source }: Deployment,
  onProgress: (done: number, total: number) => void,
): Promise<Manifest> {
  const ends: Positions[] = [];
  for (let partition = 0; partition < partitions.features; partition++) {
    ends.push({
      live: await offsetOf(link, { topic: topics.features, partition }, "stableEnd"),
      // A commit that was just acknowledged may not be stable yet.
      backfill: await offsetOf(link, { topic: topics.featuresBackfill, partition }, "end"),
    });
  }
  const leftAfter = (manifest: Manifest | undefined) =>
    ends.reduce((sum, end, i) => sum + distance(manifest?.cuts[i]?.positions, end), 0);

  const control = controlReader(link);
  let manifests = ofSource(MANIFESTS.among(await control.readAvailable()), source).slice(-1);
  const total = leftAfter(manifests[0]);
  for (let left = total; ; ) {
    const ready = manifests.findLast((manifest) => manifest.fitted && leftAfter(manifest) === 0);
    if (ready?.trained) return ready;
    if (ready) throw noModel();
    if (manifests.length > 0) left = leftAfter(manifests.at(-1));
    onProgress(total - left, total);
    const { records } = await control.read(REPORT_EVERY_MS);
    manifests = ofSource(MANIFESTS.among(records), source);
  }
}

function noModel(): PapersortError {
  return new PapersortError(
    "input",
    `No labelled paper has been learned, so there is no model to label with; learn some (check ${option("labelColumn")}), then run ${option("step")} label.`,
  );
}
