import { randomUUID } from "node:crypto";
import { option, PapersortError } from "../../errors.js";
import { FORMAT_VERSIONS } from "../../formats.js";
import { type FeatureSettings, type RequestedSettings, reconcileSettings } from "../../settings.js";
import { offsetOf } from "../client/offsets.js";
import { Outage } from "../client/outage.js";
import { Writer } from "../client/writer.js";
import { controlPlace, controlReader, NoteKind } from "./control.js";
import { ensureTopics, type PartitionCounts, type TopicLayout } from "./ensure-topics.js";
import type { DeploymentLink, KafkaOptions } from "./options.js";
import { type Topics, topicNames } from "./topics.js";

/** The topics under one prefix, and what was fixed when they were first used. */
export interface Deployment {
  kafka: KafkaOptions;
  topics: Topics;
  partitions: PartitionCounts;
  settings: FeatureSettings;
  /** Changes when the features topics are recreated, which voids every offset stored for them. */
  source: string;
}

/** Each writer uses a key of its own, and the first record counts, so a race has one winner. */
export interface DeploymentConfig {
  id: string;
  settings: FeatureSettings;
  partitions: number;
}

/** Format 2 may have `multiLabel`, which a reader of format 1 would overlook. */
const CONFIGS = new NoteKind<DeploymentConfig>("settings", {
  format: FORMAT_VERSIONS.settingsNote,
});

/** Creates what is missing, and records the feature settings if nobody has yet. */
export async function openDeployment(
  link: DeploymentLink,
  layout: TopicLayout,
  requested: RequestedSettings,
): Promise<Deployment> {
  const kafka = link.options;
  const topics = topicNames(kafka.prefix);
  const partitions = await ensureTopics(link, layout);
  const config =
    (await readConfig(link)) ?? (await createConfig(link, requested, partitions.features));
  const settings = settingsOf(config, requested, kafka.prefix);
  checkSpread(config, topics.features, partitions.features);
  return { kafka, topics, partitions, settings, source: await sourceOf(link, config.id) };
}

/** What the deployment was created with, or undefined if nothing has run under the prefix. */
export async function readConfig(link: DeploymentLink): Promise<DeploymentConfig | undefined> {
  const place = controlPlace(link.options.prefix);
  if (!(await link.partitionCount(place.topic))) return undefined;
  // A new leader's fetches can stop short, which would look like a deployment never started.
  const end = await offsetOf(link, place, "stableEnd");
  const reader = controlReader(link);
  for (let next = 0; next < end; ) {
    const batch = await reader.read(0);
    const [first] = CONFIGS.among(batch.records);
    if (first) return first;
    next = batch.next;
  }
  return undefined;
}

/** The recorded settings. It refuses a request that contradicts them. */
export function settingsOf(
  config: DeploymentConfig | undefined,
  requested: RequestedSettings,
  prefix: string,
): FeatureSettings {
  return reconcileSettings(config?.settings, requested, `The deployment "${prefix}"`);
}

export async function sourceOf(link: DeploymentLink, configId: string): Promise<string> {
  const { features, featuresBackfill } = topicNames(link.options.prefix);
  const idOf = async (name: string) => {
    const topic = await link.topic(name);
    if (topic) return topic.id;
    throw new Outage(`The topic ${name} does not exist.`);
  };
  return [configId, ...(await Promise.all([features, featuresBackfill].map(idOf)))].join(".");
}

/** Stops a process whose topics were replaced under it: all that it holds in memory is void. */
export async function checkSameTopics(link: DeploymentLink, deployment: Deployment): Promise<void> {
  const { source, kafka, topics } = deployment;
  const config = await readConfig(link);
  if (config && (await sourceOf(link, config.id)) === source) {
    const count = await link.partitionCount(topics.features, Number.POSITIVE_INFINITY);
    return checkSpread(config, topics.features, count ?? config.partitions);
  }
  throw new PapersortError(
    "unavailable",
    `The topics of "${kafka.prefix}" were deleted or recreated while this service ran; start it again.`,
  );
}

function checkSpread(config: DeploymentConfig, topic: string, partitions: number): void {
  if (partitions === config.partitions) return;
  throw new PapersortError(
    "settings",
    `The topic ${topic} has ${partitions} partitions, and its papers were spread over ${config.partitions}; replay them under another ${option("prefix")}.`,
  );
}

async function createConfig(
  link: DeploymentLink,
  requested: RequestedSettings,
  partitions: number,
) {
  const { prefix } = link.options;
  const id = randomUUID();
  const settings = settingsOf(undefined, requested, prefix);
  const writer = await Writer.open(link);
  const [end] = await writer.send([CONFIGS.output(prefix, id, { id, settings, partitions })]);
  return CONFIGS.among(await controlReader(link).readUpTo(end!))[0]!;
}
