import { option, PapersortError } from "../../shared/errors.js";
import { groupLag, lagOf, partitionsOf } from "../../shared/kafka/client/offsets.js";
import { controlReader } from "../../shared/kafka/deployment/control.js";
import { readConfig, settingsOf, sourceOf } from "../../shared/kafka/deployment/deployment.js";
import { loadManifest } from "../../shared/kafka/deployment/model/load.js";
import {
  MANIFESTS,
  type Manifest,
  ofSource,
} from "../../shared/kafka/deployment/model/manifest.js";
import { ChainFault } from "../../shared/kafka/deployment/model/pieces.js";
import type { DeploymentLink } from "../../shared/kafka/deployment/options.js";
import {
  featuresTopic,
  groupName,
  LANES,
  topicNames,
} from "../../shared/kafka/deployment/topics.js";
import { BUILT_IN_WEIGHTS } from "../../shared/model/blend/built-in.js";
import { Counts } from "../../shared/model/counts/counts.js";
import { createModel, type Model, statusOf } from "../../shared/model/model.js";
import type { RequestedSettings } from "../../shared/settings.js";
import { fetchClusterReport } from "../clusters/kafka.js";
import { clusterStatus } from "../clusters/status.js";
import type { StreamStatus } from "./stream-status.js";

export async function kafkaStatus(link: DeploymentLink): Promise<StreamStatus> {
  const { prefix } = link.options;
  const topics = topicNames(prefix);
  await requireDeployment(link);
  // Upstream first, so that a record on its way is counted at least once.
  const ingest = await groupLag(link, groupName(prefix, "ingest"), topics.papers);
  const { manifest, empty } = await latestManifest(link);
  const trainer = await trainerLag(link, manifest);
  const classifier = await groupLag(link, groupName(prefix, "classifier"), topics.features);
  // A deployment need not run a clusterer, and then has no lag for it.
  const clusters = await fetchClusterReport(link);
  const lag = { ingest, trainer, classifier, ...(clusters && { clusterer: clusters.lag }) };
  return { ...(manifest?.status ?? statusOf(empty)), ...clusterStatus(clusters?.report), lag };
}

/** The model of the latest manifest, or an empty one. */
export async function kafkaModel(
  link: DeploymentLink,
  requested: RequestedSettings,
): Promise<Model> {
  await requireDeployment(link);
  let failed: string | undefined;
  for (;;) {
    const { manifest, empty } = await latestManifest(link, requested);
    try {
      return manifest ? await loadManifest(link, manifest) : empty;
    } catch (error) {
      // Segments are deleted once a later manifest replaces them. The same chain twice is damage.
      if (!(error instanceof ChainFault) || error.repair.chain === failed) throw error;
      failed = error.repair.chain;
    }
  }
}

export async function requireDeployment(link: DeploymentLink): Promise<void> {
  const { prefix } = link.options;
  const { papers } = topicNames(prefix);
  if (await link.partitionCount(papers)) return;
  throw new PapersortError(
    "input",
    `Kafka has no topic ${papers}; check ${option("prefix")}, or start \`papersort service all\` first.`,
  );
}

export async function latestManifest(link: DeploymentLink, requested: RequestedSettings = {}) {
  const config = await readConfig(link);
  const settings = settingsOf(config, requested, link.options.prefix);
  const empty = createModel(new Counts(), BUILT_IN_WEIGHTS, settings);
  if (!config) return { empty };
  const manifests = MANIFESTS.among(await controlReader(link).readAvailable());
  return { empty, manifest: ofSource(manifests, await sourceOf(link, config.id)).at(-1) };
}

/** What the model does not cover yet, in both lanes. */
async function trainerLag(link: DeploymentLink, manifest: Manifest | undefined): Promise<number> {
  const topics = topicNames(link.options.prefix);
  let lag = 0;
  for (const lane of LANES) {
    for (const place of await partitionsOf(link, featuresTopic(topics, lane))) {
      lag += await lagOf(link, place, manifest?.cuts[place.partition]?.positions[lane]);
    }
  }
  return lag;
}
