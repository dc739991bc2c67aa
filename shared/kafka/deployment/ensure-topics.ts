import { option, PapersortError } from "../../errors.js";
import type { Link } from "../client/link.js";
import { offsetOf, partitionsOf } from "../client/offsets.js";
import { isKafkaError, Outage } from "../client/outage.js";
import { DEFAULT_PARTITIONS, TOPIC_PLANS, type TopicPlan } from "./topic-plan.js";
import { type TopicRole, topicNames } from "./topics.js";

const TOPIC_RESOURCE = 2;
const CREATE_TIMEOUT_MS = 20_000;
const MOST_DEFAULT_REPLICAS = 3;

/** For topics that have to be created. */
export interface TopicLayout {
  partitions?: number;
  replication?: number;
}

export type PartitionCounts = Record<TopicRole, number>;

interface PlannedTopic extends TopicPlan {
  role: TopicRole;
  topic: string;
}

/** Creates the topics that are missing, and refuses existing ones that would break a guarantee. */
export async function ensureTopics(link: Link, layout: TopicLayout): Promise<PartitionCounts> {
  const names = topicNames(link.options.prefix);
  const all = (Object.keys(names) as TopicRole[]).map(
    (role): PlannedTopic => ({ role, topic: names[role], ...TOPIC_PLANS[role] }),
  );
  const missing: PlannedTopic[] = [];
  const partitions = layout.partitions ?? (await link.partitionCount(names.features));
  const shared = partitions ?? DEFAULT_PARTITIONS;
  for (const planned of all) {
    const count = await link.partitionCount(planned.topic);
    if (count === undefined) missing.push(planned);
    else checkPartitions(planned, count, shared);
  }
  await checkSettings(
    link,
    all.filter((planned) => !missing.includes(planned)),
  );
  if (missing.length > 0) await create(link, missing, shared, layout.replication);

  const counts: Partial<PartitionCounts> = {};
  for (const planned of all) {
    const count = await link.persist(() =>
      servedPartitions(link, planned, missing.includes(planned)),
    );
    checkPartitions(planned, count, shared);
    counts[planned.role] = count;
  }
  return counts as PartitionCounts;
}

async function create(link: Link, missing: PlannedTopic[], shared: number, replication?: number) {
  const { brokers, controllerId } = await link.askAny((broker) => broker.metadata([]));
  const replicationFactor = replication ?? Math.min(MOST_DEFAULT_REPLICAS, brokers.length);
  const topics = missing.map(({ topic, role, partitions, settings }) => ({
    topic,
    replicationFactor,
    numPartitions: partitions === "one" || role === "rejects" ? 1 : shared,
    configEntries: [
      ...Object.entries(settings).map(([name, { value }]) => ({ name, value: String(value) })),
      { name: "min.insync.replicas", value: replicationFactor >= 3 ? "2" : "1" },
    ],
  }));
  const { host, port } = brokers.find(({ nodeId }) => nodeId === controllerId) ?? brokers[0]!;
  try {
    await link
      .connectionTo({ host, port })
      .call((broker) => broker.createTopics({ topics, timeout: CREATE_TIMEOUT_MS }));
  } catch (error) {
    // Services that start together race to create the same topics.
    if (!isKafkaError(error, "TOPIC_ALREADY_EXISTS")) throw error;
  }
}

/** A new topic takes a moment to be known, and another to have its leaders. */
async function servedPartitions(link: Link, { topic }: PlannedTopic, isNew: boolean) {
  const places = await partitionsOf(link, topic);
  if (places.length === 0)
    throw new Outage(`The topic ${topic} is not there yet.`, { retriable: true });
  if (isNew) for (const place of places) await offsetOf(link, place, "end");
  return places.length;
}

function checkPartitions({ topic, partitions }: PlannedTopic, found: number, shared: number): void {
  const wanted = { one: 1, shared, any: found }[partitions];
  if (found === wanted) return;
  throw new PapersortError(
    "settings",
    `The topic ${topic} has ${found} partitions, not ${wanted}; check ${option("partitions")}, or use another ${option("prefix")}.`,
  );
}

async function checkSettings(link: Link, existing: PlannedTopic[]): Promise<void> {
  if (existing.length === 0) return;
  const resources = existing.map(({ topic, settings }) => ({
    type: TOPIC_RESOURCE,
    name: topic,
    configNames: Object.keys(settings),
  }));
  const described = await link.askAny((broker) => broker.describeConfigs({ resources }));
  for (const { resourceName: topic, configEntries } of described.resources) {
    const { settings } = existing.find((planned) => planned.topic === topic)!;
    for (const { configName: name, configValue: found } of configEntries) {
      const { check, value } = settings[name] ?? {};
      if (!check || check.allows(found)) continue;
      throw new PapersortError(
        "settings",
        `The topic ${topic} has ${name}=${found}, which ${check.otherwise}; set ${name}=${value}.`,
      );
    }
  }
}
