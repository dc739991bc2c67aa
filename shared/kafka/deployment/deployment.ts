import { randomUUID } from "node:crypto";
import { PapersortError } from "../../errors.js";
import { type FeatureSettings, type RequestedSettings, reconcileSettings } from "../../settings.js";
import type { Link } from "../client/link.js";
import type { KafkaOptions } from "../client/options.js";
import { topicId } from "../client/wire/topic-id.js";
import { Writer } from "../client/writer.js";
import { controlReader, NoteKind } from "./control.js";
import { ensureTopics, type PartitionCounts, type TopicLayout } from "./ensure-topics.js";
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
export interface Founding {
  id: string;
  settings: FeatureSettings;
  partitions: number;
}

const FOUNDINGS = new NoteKind<Founding>("settings");

/** Creates what is missing, and records the feature settings if nobody has yet. */
export async function openDeployment(
  link: Link,
  layout: TopicLayout,
  requested: RequestedSettings,
): Promise<Deployment> {
  const kafka = link.options;
  const topics = topicNames(kafka.prefix);
  const partitions = await ensureTopics(link, layout);
  const founding =
    (await readFounding(link)) ?? (await found(link, requested, partitions.features));
  const settings = settingsOf(founding, requested, kafka.prefix);
  if (founding.partitions !== partitions.features) {
    throw new PapersortError(
      "settings",
      `The topic ${topics.features} has ${partitions.features} partitions, and its papers were spread over ${founding.partitions}; replay them under another --prefix.`,
    );
  }
  return { kafka, topics, partitions, settings, source: await sourceOf(link, founding.id) };
}

/** What the deployment was founded with, or undefined if nothing has run under the prefix. */
export async function readFounding(link: Link): Promise<Founding | undefined> {
  if (!(await link.partitionCount(topicNames(link.options.prefix).control))) return undefined;
  const reader = controlReader(link);
  for (;;) {
    const { records, lag } = await reader.read(0);
    const [first] = FOUNDINGS.among(records);
    if (first || lag === 0) return first;
  }
}

/** The recorded settings. It refuses a request that contradicts them. */
export function settingsOf(
  founding: Founding | undefined,
  requested: RequestedSettings,
  prefix: string,
): FeatureSettings {
  return reconcileSettings(founding?.settings, requested, `The deployment "${prefix}"`);
}

export async function sourceOf(link: Link, foundingId: string): Promise<string> {
  const { features, featuresBackfill } = topicNames(link.options.prefix);
  const ids = [foundingId];
  for (const topic of [features, featuresBackfill]) {
    ids.push(await link.persist(() => link.askAny((broker) => topicId(broker, topic))));
  }
  return ids.join(".");
}

/** Stops a process whose topics were replaced under it: all that it holds in memory is void. */
export async function checkSameTopics(link: Link, { source, kafka }: Deployment): Promise<void> {
  const founding = await readFounding(link);
  if (founding && (await sourceOf(link, founding.id)) === source) return;
  throw new PapersortError(
    "unavailable",
    `The topics of "${kafka.prefix}" were deleted or recreated while this service ran; start it again.`,
  );
}

async function found(link: Link, requested: RequestedSettings, partitions: number) {
  const { prefix } = link.options;
  const id = randomUUID();
  const settings = settingsOf(undefined, requested, prefix);
  const writer = await Writer.open(link);
  const [end] = await writer.send([FOUNDINGS.output(prefix, id, { id, settings, partitions })]);
  return FOUNDINGS.among(await controlReader(link).readUpTo(end!))[0]!;
}
