import { afterAll, beforeAll } from "vitest";
import { freePort, LocalBroker } from "../../infra/local-broker.js";
import { administer } from "../kafka/other-clients.js";
import type { TestDeployment } from "../support/deployment.js";

/** Node 1 is also the one controller, so only the other two may be killed. */
async function startNode(id: number, controller: string, properties: object): Promise<LocalBroker> {
  const port = await freePort();
  const listener = `PLAINTEXT://127.0.0.1:${port}`;
  return LocalBroker.start({
    port,
    quick: true,
    clusterId: "cGFwZXJzb3J0LWNoYW9zIQ",
    properties: {
      "node.id": id,
      "process.roles": id === 1 ? "broker,controller" : "broker",
      "controller.quorum.voters": `1@${controller}`,
      listeners: id === 1 ? `${listener},CONTROLLER://${controller}` : listener,
      "offsets.topic.num.partitions": 6,
      "offsets.topic.replication.factor": 3,
      "transaction.state.log.num.partitions": 6,
      "transaction.state.log.replication.factor": 3,
      "transaction.state.log.min.isr": 2,
      "min.insync.replicas": 2,
      ...properties,
    },
  });
}

export function untilAllInSync(deployment: TestDeployment) {
  return deployment.until("three replicas in sync", async () => {
    const { topics } = await administer(deployment, (admin) => admin.fetchTopicMetadata());
    return topics.flatMap(({ partitions }) => partitions).every(({ isr }) => isr.length === 3);
  });
}

/** A cluster for the tests of one suite. */
export function threeBrokers(properties = {}): LocalBroker[] {
  const brokers: LocalBroker[] = [];
  beforeAll(async () => {
    const controller = `127.0.0.1:${await freePort()}`;
    for (const id of [1, 2, 3]) brokers.push(await startNode(id, controller, properties));
  });
  afterAll(() => Promise.all(brokers.map((broker) => broker.close())));
  return brokers;
}
