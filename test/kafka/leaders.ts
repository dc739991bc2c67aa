import { Encoder } from "../../shared/kafka/client/kafkajs.js";
import type { Link } from "../../shared/kafka/client/link.js";
import type { TopicPartition } from "../../shared/kafka/client/places.js";
import { exchange } from "../../shared/kafka/client/wire/exchange.js";
import type { TopicRole } from "../../shared/kafka/deployment/topics.js";
import type { TestDeployment } from "../support/deployment.js";
import { administer, plannedSettings } from "./other-clients.js";

const ELECT_LEADERS = { apiKey: 43, apiVersion: 1, apiName: "ElectLeaders" };
const ELECTIONS = { preferred: 0, unclean: 1 };
export const GROUPS_TOPIC = "__consumer_offsets";
export const TRANSACTIONS_TOPIC = "__transaction_state";

/** Creates one of the deployment's topics with these replicas for each partition, leader first. */
export function createOn(
  deployment: TestDeployment,
  role: TopicRole,
  partitions: number[][],
  changes = {},
) {
  const configEntries = plannedSettings(role, changes);
  const replicaAssignment = partitions.map((replicas, partition) => ({ partition, replicas }));
  const topics = [{ topic: deployment.topics[role], replicaAssignment, configEntries }];
  return administer(deployment, (admin) => admin.createTopics({ topics, timeout: 60_000 }));
}

export async function leaderOf(deployment: TestDeployment, { topic, partition }: TopicPartition) {
  return (await deployment.ask((link) => link.topic(topic)))?.partitions[partition].leader;
}

export async function elect(link: Link, places: TopicPartition[], kind: keyof typeof ELECTIONS) {
  const body = new Encoder().writeInt8(ELECTIONS[kind]).writeInt32(places.length);
  for (const { topic, partition } of places) {
    body.writeString(topic).writeInt32(1).writeInt32(partition);
  }
  body.writeInt32(10_000);
  // Callers look at the leaders to see what came of it.
  await link.askAny((broker) => exchange(broker, ELECT_LEADERS, body, () => undefined));
}

/** Asks for an ordinary election that makes `leader` lead every partition of the topics. */
export async function prefer(link: Link, topics: string[], leader: number): Promise<void> {
  const replicas = [0, 1, 2].map((step) => ((leader - 1 + step) % 3) + 1);
  const plans = await Promise.all(
    topics.map(async (topic) => {
      const length = (await link.partitionCount(topic)) ?? 0;
      const partitionAssignment = Array.from({ length }, (_, partition) => ({
        partition,
        replicas,
      }));
      return { topic, partitionAssignment };
    }),
  );
  await link.askAny((broker) =>
    broker.alterPartitionReassignments({ topics: plans, timeout: 10_000 }),
  );
  const places = plans.flatMap(({ topic, partitionAssignment }) =>
    partitionAssignment.map(({ partition }) => ({ topic, partition })),
  );
  await elect(link, places, "preferred");
}

export function moveLeaders(deployment: TestDeployment, topics: string[], leader: number) {
  return deployment.until(`broker ${leader} to lead ${topics}`, () =>
    deployment.ask(async (link) => {
      await prefer(link, topics, leader);
      const found = await Promise.all(topics.map((topic) => link.topic(topic)));
      return found.every((topic) => topic?.partitions.every((it) => it.leader === leader));
    }),
  );
}

export function untilInSync(deployment: TestDeployment, own = Object.values(deployment.topics)) {
  const names = [...own, GROUPS_TOPIC, TRANSACTIONS_TOPIC];
  return deployment.until("all replicas to be in sync", () =>
    deployment.ask(async (link) => {
      const topics = await Promise.all(names.map((name) => link.topic(name)));
      const partitions = topics.flatMap((topic) => topic?.partitions ?? []);
      const isWhole = (await link.view()).trusted.length === 3;
      return isWhole && partitions.every(({ inSync, replicas }) => inSync === replicas);
    }),
  );
}
