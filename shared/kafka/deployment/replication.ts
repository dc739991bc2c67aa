import type { Log } from "../../log.js";
import type { Link } from "../client/link.js";
import { Refusal } from "../client/outage.js";
import type { DeploymentLink } from "./options.js";
import { topicNames } from "./topics.js";

const BROKER_RESOURCE = 4;
const MOST_DEFAULT_REPLICAS = 3;
const SIZE_SETTINGS = ["default.replication.factor", "offsets.topic.replication.factor"];

/**
 * The number of brokers, up to 3. Some may be down just now, so it is also read from the
 * cluster's own settings, or where those are secret, from the list of brokers that was given.
 */
export async function defaultReplicas(link: Link): Promise<number> {
  const { addresses } = await link.view();
  if (addresses.size >= MOST_DEFAULT_REPLICAS) return MOST_DEFAULT_REPLICAS;
  const configured = await configuredReplicas(link);
  const planned = configured.length > 0 ? configured : [new Set(link.options.brokers).size];
  return Math.min(MOST_DEFAULT_REPLICAS, Math.max(addresses.size, ...planned));
}

async function configuredReplicas(link: Link): Promise<number[]> {
  const { addresses, live } = await link.view();
  // A broker describes only itself.
  const [id, address] = [...addresses].find(([, address]) => live.includes(address)) ?? [];
  if (!address) return [];
  const resources = [{ type: BROKER_RESOURCE, name: String(id), configNames: SIZE_SETTINGS }];
  try {
    const described = await link.persist(() =>
      link.connectionTo(address).call((broker) => broker.describeConfigs({ resources })),
    );
    const entries = described.resources.flatMap(({ configEntries }) => configEntries);
    return entries.map(({ configValue }) => Number(configValue)).filter((count) => count > 0);
  } catch (error) {
    if (error instanceof Refusal) return [];
    throw error;
  }
}

/** Names the topics that would not survive the loss of as many brokers as they should. */
export async function reportReplication(
  link: DeploymentLink,
  replicas: number | undefined,
  log: Log,
) {
  const wanted = replicas ?? (await defaultReplicas(link));
  const names = Object.values(topicNames(link.options.prefix));
  const found = await Promise.all(names.map((name) => link.topic(name)));
  const fewerThanWanted = (count: "replicas" | "inSync") =>
    names.filter((_, i) => found[i]?.partitions.some((partition) => partition[count] < wanted));

  const thin = fewerThanWanted("replicas");
  if (thin.length > 0) {
    log.error(
      { topics: thin, replicas: wanted },
      `Topics have fewer than ${wanted} replicas, so one broker's loss can stop the work or lose papers: ${thin.join(", ")}. Add replicas with Kafka's kafka-reassign-partitions tool.`,
    );
  }
  const behind = fewerThanWanted("inSync").filter((name) => !thin.includes(name));
  if (behind.length > 0) {
    log.warn(
      { topics: behind, replicas: wanted },
      `Topics have fewer than ${wanted} replicas in sync just now: ${behind.join(", ")}.`,
    );
  }
}
