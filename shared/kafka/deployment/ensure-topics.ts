import { option, PapersortError } from "../../errors.js";
import { offsetOf, partitionsOf } from "../client/offsets.js";
import { Outage } from "../client/outage.js";
import { createAll } from "./create-topics.js";
import type { DeploymentLink } from "./options.js";
import { DEFAULT_PARTITIONS, TOPIC_PLANS, type TopicPlan } from "./topic-plan.js";
import { type TopicRole, topicNames } from "./topics.js";

const TOPIC_RESOURCE = 2;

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
export async function ensureTopics(
  link: DeploymentLink,
  layout: TopicLayout,
): Promise<PartitionCounts> {
  const names = topicNames(link.options.prefix);
  const all = (Object.keys(names) as TopicRole[]).map(
    (role): PlannedTopic => ({ role, topic: names[role], ...TOPIC_PLANS[role] }),
  );
  const found = await Promise.all(all.map(({ topic }) => link.partitionCount(topic)));
  const shared =
    layout.partitions ??
    found[all.findIndex(({ role }) => role === "features")] ??
    DEFAULT_PARTITIONS;
  const missing: PlannedTopic[] = [];
  for (const [i, planned] of all.entries()) {
    if (found[i] === undefined) missing.push(planned);
    else checkPartitions(planned, found[i], shared);
  }
  await checkSettings(
    link,
    all.filter((planned) => !missing.includes(planned)),
  );
  const wanted = missing.map(({ topic, role, partitions, settings }) => {
    const isSingle = partitions === "one" || role === "rejects";
    return { topic, settings, partitions: isSingle ? 1 : shared };
  });
  if (wanted.length > 0) await createAll(link, wanted, layout.replication);

  const served = all.map(async (planned, i) => [
    planned.role,
    found[i] ?? (await link.persist(() => servedPartitions(link, planned))),
  ]);
  const counts: PartitionCounts = Object.fromEntries(await Promise.all(served));
  // Topics that seemed to be missing may have been another process's, with its own count.
  const actual = layout.partitions ?? counts.features;
  for (const planned of all) checkPartitions(planned, counts[planned.role], actual);
  return counts;
}

/** A new topic takes a moment to be known, and another to have its leaders. */
async function servedPartitions(link: DeploymentLink, { topic }: PlannedTopic) {
  const places = await partitionsOf(link, topic);
  if (places.length === 0)
    throw new Outage(`The topic ${topic} is not there yet.`, { retriable: true });
  for (const place of places) await offsetOf(link, place, "end");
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

async function checkSettings(link: DeploymentLink, existing: PlannedTopic[]): Promise<void> {
  if (existing.length === 0) return;
  const resources = existing.map(({ topic, settings }) => ({
    type: TOPIC_RESOURCE,
    name: topic,
    configNames: Object.keys(settings),
  }));
  const described = await link.persist(() =>
    link.askAny((broker) => broker.describeConfigs({ resources })),
  );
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
