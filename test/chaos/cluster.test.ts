import { afterAll, beforeAll, expect, test } from "vitest";
import { freePort, LocalBroker } from "../../infra/local-broker.js";
import { Feed } from "../kafka/feed.js";
import { administer } from "../kafka/other-clients.js";
import { describeOnRealPapers } from "../kafka/workload.js";
import { newDeployment, type TestDeployment } from "../support/deployment.js";
import { SEED } from "./seed.js";

/** Node 1 is also the one controller, so only the other two may be killed. */
async function startNode(id: number, controller: string): Promise<LocalBroker> {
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
    },
  });
}

function untilAllInSync(deployment: TestDeployment) {
  return deployment.until("three replicas in sync", async () => {
    const { topics } = await administer(deployment, (admin) => admin.fetchTopicMetadata());
    return topics.flatMap(({ partitions }) => partitions).every(({ isr }) => isr.length === 3);
  });
}

describeOnRealPapers(`on three brokers, seed ${SEED}`, () => {
  const brokers: LocalBroker[] = [];
  beforeAll(async () => {
    const controller = `127.0.0.1:${await freePort()}`;
    for (const id of [1, 2, 3]) brokers.push(await startNode(id, controller));
  });
  afterAll(() => Promise.all(brokers.map((broker) => broker.close())));

  test("labelling goes on, exactly once, while one broker after another is dead", async () => {
    // The first on the list is one that dies.
    const addresses = brokers.map(({ address }) => address).reverse();
    const deployment = await newDeployment({ address: addresses.join(), partitions: 4 });
    const feed = await Feed.open(deployment, 5000, SEED);
    const all = deployment.start("all");

    for (const broker of brokers.slice(1)) {
      await feed.flowsThrough();
      await untilAllInSync(deployment);
      await feed.during(() => broker.halt("SIGKILL"));
      await feed.send(2000);
      await deployment.settled();
      await feed.during(() => broker.resume());
    }
    await feed.flowsThrough();
    expect((await deployment.records(deployment.topics.papers)).length).toBe(feed.sent.length);
    await feed.expectGuarantees();
    expect(await all.metric("session_restarts_total")).toBeGreaterThan(0);
  });
});
