import { execFile } from "node:child_process";
import { promisify } from "node:util";
import kafkajs from "kafkajs";
import { onTestFinished } from "vitest";
import { kafkaClassPath } from "../../infra/jars.js";
import { QUICK_JVM } from "../../infra/local-broker.js";
import { ensureTopics } from "../../shared/kafka/deployment/ensure-topics.js";
import { TOPIC_PLANS } from "../../shared/kafka/deployment/topic-plan.js";
import type { TopicRole } from "../../shared/kafka/deployment/topics.js";
import type { TestDeployment } from "../support/deployment.js";

// Clients that share no record handling with papersort's: kafkajs's own, and Kafka's Java tools.

function client({ kafka }: TestDeployment) {
  return new kafkajs.Kafka({
    brokers: kafka.brokers,
    logLevel: kafkajs.logLevel.NOTHING,
    connectionTimeout: 30_000,
    retry: { initialRetryTime: 20, maxRetryTime: 1000, retries: 60 },
  });
}

export async function otherProducer(deployment: TestDeployment, transactionalId?: string) {
  const producer = client(deployment).producer({
    transactionalId: transactionalId && `${deployment.prefix}.${transactionalId}`,
    createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
  });
  await producer.connect();
  onTestFinished(() => producer.disconnect());
  return producer;
}

export async function administer<T>(
  deployment: TestDeployment,
  job: (admin: kafkajs.Admin) => Promise<T>,
): Promise<T> {
  const admin = client(deployment).admin();
  await admin.connect();
  return job(admin).finally(() => admin.disconnect());
}

export function createTopics(deployment: TestDeployment) {
  return deployment.ask((link) => ensureTopics(link, { partitions: Number(deployment.layout[1]) }));
}

/** A topic's planned settings with these changes, as kafkajs takes them. */
export function plannedSettings(role: TopicRole, changes = {}) {
  const planned = Object.entries(TOPIC_PLANS[role].settings).map(([name, it]) => [name, it.value]);
  return Object.entries({ ...Object.fromEntries(planned), ...changes }).map(([name, value]) => ({
    name,
    value: String(value),
  }));
}

/** Gives a topic its planned settings with these changes, and waits until the broker shows them. */
export function configure(deployment: TestDeployment, role: TopicRole, changes = {}) {
  const configEntries = plannedSettings(role, changes);
  const resource = { type: kafkajs.ConfigResourceTypes.TOPIC, name: deployment.topics[role] };
  return administer(deployment, async (admin) => {
    await admin.alterConfigs({ validateOnly: false, resources: [{ ...resource, configEntries }] });
    await deployment.until("the new topic settings", async () => {
      const query = { includeSynonyms: false, resources: [resource] };
      const [{ configEntries: shown }] = (await admin.describeConfigs(query)).resources;
      return configEntries.every(({ name, value }) =>
        shown.some((entry) => entry.configName === name && entry.configValue === value),
      );
    });
  });
}

export async function deleteTopics(deployment: TestDeployment, topics: string[]) {
  await administer(deployment, (admin) => admin.deleteTopics({ topics, timeout: 60_000 }));
  for (const topic of topics) {
    const isGone = async () => !(await deployment.ask((link) => link.partitionCount(topic)));
    await deployment.until(`${topic} to go`, isGone);
  }
}

/** Runs one of Kafka's command-line tools against the deployment's broker. */
export function javaTool(deployment: TestDeployment, main: string, args: string[], input = "") {
  return runJava([main, "--bootstrap-server", deployment.kafka.brokers[0], ...args], input);
}

/** Runs Java with Kafka's jars, and gives what it prints. */
export async function runJava(args: string[], input = ""): Promise<string> {
  const all = [...QUICK_JVM, "-cp", await kafkaClassPath(), ...args];
  const running = promisify(execFile)("java", all, { maxBuffer: 2 ** 29, timeout: 300_000 });
  running.child.stdin.end(input);
  return (await running).stdout;
}
