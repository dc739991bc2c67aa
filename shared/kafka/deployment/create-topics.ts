import { option } from "../../errors.js";
import { errorOfCode } from "../client/broker-errors.js";
import type { Link } from "../client/link.js";
import { isKafkaError, Outage } from "../client/outage.js";
import { createTopics, type NewTopic } from "../client/wire/create-topics.js";
import { defaultReplicas } from "./replication.js";
import type { Setting, TopicPlan } from "./topic-plan.js";

/** The least that Confluent Cloud allows. */
const LARGE_SEGMENT_BYTES = 50 * 2 ** 20;

export interface WantedTopic extends Pick<TopicPlan, "settings"> {
  topic: string;
  partitions: number;
}

/** What to ask for a setting, or undefined to leave it to the cluster. */
type Offer = (name: string, setting: Setting) => Setting["value"] | undefined;

/** Managed clusters refuse some settings. Each offer gives up more of those that no guarantee needs. */
const OFFERS: Offer[] = [
  (_, { value }) => value,
  (name, { value }) =>
    name === "segment.bytes" ? Math.max(Number(value), LARGE_SEGMENT_BYTES) : value,
  (_, { value, check }) => (check ? value : undefined),
];

/** Creates topics with as much of their plans as the cluster allows. */
export async function createAll(link: Link, wanted: WantedTopic[], replication?: number) {
  const replicas = replication ?? (await defaultReplicas(link));
  let refused = new Map<string, Error>();
  let left = wanted;
  for (const offer of OFFERS) {
    const topics = left.map((it) => ({ ...it, replicas, settings: offered(it, offer, replicas) }));
    refused = await tryToCreate(link, topics).catch((error) => {
      if (replication || !isKafkaError(error, "INVALID_REPLICATION_FACTOR")) throw error;
      throw new Outage(
        `New topics need ${replicas} replicas, and fewer brokers are up; start the others, or give ${option("replication")}.`,
      );
    });
    left = left.filter(({ topic }) => refused.has(topic));
    if (left.length === 0) return;
  }
  throw refused.get(left[0]!.topic);
}

function offered({ settings }: WantedTopic, offer: Offer, replicas: number): NewTopic["settings"] {
  const values: NewTopic["settings"] = { "min.insync.replicas": replicas >= 3 ? 2 : 1 };
  for (const [name, setting] of Object.entries(settings)) {
    const value = offer(name, setting);
    if (value !== undefined) values[name] = value;
  }
  return values;
}

/** Gives the topics whose settings were refused, with the reason. */
function tryToCreate(link: Link, topics: NewTopic[]): Promise<Map<string, Error>> {
  return link.persist(async () => {
    const { controller, trusted } = await link.view();
    const address = controller ?? trusted[0]!;
    const outcomes = await link
      .connectionTo(address)
      .call((broker) => createTopics(broker, topics));
    const refused = new Map<string, Error>();
    for (const { topic, errorCode, reason } of outcomes) {
      if (errorCode === 0) continue;
      const error = errorOfCode(errorCode, address, topic, reason);
      if (isKafkaError(error, "POLICY_VIOLATION", "INVALID_CONFIG")) refused.set(topic, error);
      // Services that start together race to create the same topics.
      else if (!isKafkaError(error, "TOPIC_ALREADY_EXISTS")) throw error;
    }
    return refused;
  });
}
