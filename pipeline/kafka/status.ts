import { option, PapersortError } from "../../shared/errors.js";
import { groupLag, lagOf, partitionsOf } from "../../shared/kafka/client/offsets.js";
import { controlReader } from "../../shared/kafka/deployment/control.js";
import { readConfig, settingsOf, sourceOf } from "../../shared/kafka/deployment/deployment.js";
import type { ModelVersion } from "../../shared/kafka/deployment/model/follower.js";
import { loadManifest, loadStatus } from "../../shared/kafka/deployment/model/load.js";
import type { Manifest } from "../../shared/kafka/deployment/model/manifest.js";
import { ModelNotes, type Published } from "../../shared/kafka/deployment/model/model-notes.js";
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
import { createModel, type Model, type Status, statusOf } from "../../shared/model/model.js";
import type { RequestedSettings } from "../../shared/settings.js";
import { fetchClusterReport } from "../clusters/kafka.js";
import { clusterStatus } from "../clusters/status.js";
import type { StreamStatus } from "./stream-status.js";

/** A process that follows the model gives `held`, and gets the status of the version that it has. */
export async function kafkaStatus(
  link: DeploymentLink,
  held?: () => ModelVersion | undefined,
): Promise<StreamStatus> {
  const { prefix } = link.options;
  const topics = topicNames(prefix);
  await requireDeployment(link);
  // Upstream first, so that a record on its way is counted at least once.
  const ingest = await groupLag(link, groupName(prefix, "ingest"), topics.papers);
  const { manifest, status } = await modelStatus(link, held?.());
  const trainer = await trainerLag(link, manifest);
  const classifier = await groupLag(link, groupName(prefix, "classifier"), topics.features);
  // A deployment need not run a clusterer, and then has no lag for it.
  const clusters = await fetchClusterReport(link);
  const lag = { ingest, trainer, classifier, ...(clusters && { clusterer: clusters.lag }) };
  const minCount = manifest?.setup?.minCount;
  return { ...status, ...(minCount && { minCount }), ...clusterStatus(clusters?.report), lag };
}

/** The model of the latest manifest, or an empty one. */
export async function kafkaModel(
  link: DeploymentLink,
  requested: RequestedSettings,
): Promise<Model> {
  await requireDeployment(link);
  return withLatest(link, requested, async (published, empty) =>
    published ? loadManifest(link, published) : empty,
  );
}

async function modelStatus(
  link: DeploymentLink,
  held: ModelVersion | undefined,
): Promise<{ manifest?: Manifest; status: Status }> {
  if (held) return { manifest: held.manifest, status: statusOf(held.model) };
  return withLatest(link, {}, async (published, empty) => ({
    manifest: published?.manifest,
    status: published ? await loadStatus(link, published) : statusOf(empty),
  }));
}

async function withLatest<Result>(
  link: DeploymentLink,
  requested: RequestedSettings,
  load: (published: Published | undefined, empty: Model) => Promise<Result>,
): Promise<Result> {
  let failed: string | undefined;
  for (;;) {
    const { manifest, attachments, empty } = await latestManifest(link, requested);
    try {
      return await load(manifest && attachments && { manifest, attachments }, empty);
    } catch (error) {
      // Pieces are deleted once a later manifest replaces them. The same ones twice are damage.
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

type Latest = { empty: Model } & Partial<Published>;

export async function latestManifest(
  link: DeploymentLink,
  requested: RequestedSettings = {},
): Promise<Latest> {
  const config = await readConfig(link);
  const settings = settingsOf(config, requested, link.options.prefix);
  const empty = createModel(new Counts(), BUILT_IN_WEIGHTS, settings);
  if (!config) return { empty };
  const notes = new ModelNotes(await sourceOf(link, config.id));
  notes.take(await controlReader(link).readAvailable());
  return { empty, ...notes.latest };
}

/** What the model does not cover yet, in both lanes. */
export async function trainerLag(
  link: DeploymentLink,
  manifest: Manifest | undefined,
): Promise<number> {
  const topics = topicNames(link.options.prefix);
  let lag = 0;
  for (const lane of LANES) {
    for (const place of await partitionsOf(link, featuresTopic(topics, lane))) {
      lag += await lagOf(link, place, manifest?.cuts[place.partition]?.positions[lane]);
    }
  }
  return lag;
}
