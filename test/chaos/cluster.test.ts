import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../pipeline/index.js";
import { PartitionReader } from "../../shared/kafka/client/reader.js";
import { Feed } from "../kafka/feed.js";
import {
  createOn,
  elect,
  GROUPS_TOPIC,
  leaderOf,
  moveLeaders,
  TRANSACTIONS_TOPIC,
  untilInSync,
} from "../kafka/leaders.js";
import { otherProducer } from "../kafka/other-clients.js";
import { inventedPapers } from "../kafka/workload.js";
import { BROKERS, clusterForSuite, TestCluster } from "../support/cluster.js";
import { newDeployment, type TestDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { untilLabelled } from "./progress.js";
import { SEED } from "./seed.js";

const DEFAULT_TIMING = ["--snapshot-interval", "2", "--session-timeout", "10"];

async function featureKeys(deployment: TestDeployment): Promise<string[]> {
  const records = await deployment.records(deployment.topics.features);
  return records.map(({ key }) => String(key).slice(1));
}

// Kafka's own timeouts are left as they come.
describeWithKafka(`on three brokers, seed ${SEED}`, () => {
  const cluster = clusterForSuite();
  const { nodes, network } = cluster;

  test.each([
    { signal: "SIGSTOP", coordinator: 1 },
    { signal: "SIGSTOP", coordinator: 2 },
    { signal: "SIGKILL", coordinator: 1 },
    { signal: "SIGKILL", coordinator: 2 },
  ])(
    "labels go on, once each, after $signal to broker 1, while broker $coordinator coordinates",
    async ({ signal, coordinator }) => {
      const deployment = await newDeployment({ address: cluster.address });
      const feed = await Feed.open(deployment, 5000, SEED);
      const all = deployment.start("all", { flags: DEFAULT_TIMING });
      await feed.flowsThrough();
      await untilInSync(deployment);
      const { papers, features, labels, control } = deployment.topics;
      await moveLeaders(deployment, [papers, features, labels, control], 1);
      await moveLeaders(deployment, [GROUPS_TOPIC, TRANSACTIONS_TOPIC], coordinator);
      await feed.flowsThrough();

      await feed.during(async () => {
        const sent = feed.sent.length;
        await deployment.until("a flow", () => feed.sent.length > sent + 200);
        const began = Date.now();
        nodes.broker1.signal(signal);
        const before = feed.sent.length;
        expect(await (await all.get("/metrics")).text()).toContain("papersort_lag_records{");
        await deployment.until("papers sent since", () => feed.sent.length > before + 25);
        await untilLabelled(deployment);
        console.log(`Labels resumed ${(Date.now() - began) / 1000} s after ${signal}.`);
      });
      await feed.flowsThrough();
      // Sessions gave that broker up on the others' word, and none by a request's timeout.
      const timeouts = all.log.filter(({ msg }) => msg.includes("(no answer)"));
      expect(timeouts.filter(({ partition }) => partition !== undefined)).toEqual([]);

      if (signal === "SIGSTOP") nodes.broker1.signal("SIGCONT");
      else await feed.during(() => nodes.broker1.resume());
      await feed.flowsThrough();
      await feed.expectGuarantees();
      await untilInSync(deployment);
    },
  );

  test("a partition without a leader holds up no other, and says that it is stuck", async () => {
    const deployment = await newDeployment({ address: cluster.address, partitions: 1 });
    const topic = deployment.topics.papers;
    await createOn(deployment, "papers", [[1], [3]], { "min.insync.replicas": 1 });
    const producer = await otherProducer(deployment);
    const send = (id: string, partition: number) =>
      producer.send({ topic, messages: [{ key: id, value: '{"title": "Quarks"}', partition }] });
    await deployment.publish([]);
    await send("healthy", 0);
    await send("offline", 1);
    const heal = network.split("broker3", cluster.controllers);
    const isOffline = async () => (await leaderOf(deployment, { topic, partition: 1 })) === -1;
    await deployment.until("the partition to go offline", isOffline);

    const ingest = deployment.start("ingest", { flags: DEFAULT_TIMING });
    await ingest.logged(/^Topics have fewer than 3 replicas, .*papers\./);
    await deployment.until("the healthy partition", async () => (await featureKeys(deployment))[0]);
    expect(await ingest.logged(/^No progress/)).toMatchObject({ level: "error", partition: 1 });
    heal();
    await ingest.ready();
    await deployment.settled(["ingest"]);
    expect(await featureKeys(deployment)).toEqual(["healthy", "offline"]);
    await untilInSync(deployment);
  });

  test("lag without progress shows in /readyz, the log and a metric", async () => {
    const deployment = await newDeployment({ address: cluster.address, partitions: 1 });
    const ingest = await deployment.start("ingest", { flags: DEFAULT_TIMING }).ready();
    const transaction = await (await otherProducer(deployment, "slow")).transaction();
    await transaction.send({ topic: deployment.topics.papers, messages: [{ value: "{}" }] });
    await deployment.publish(inventedPapers(4));

    expect(await ingest.logged(/^No progress/)).toMatchObject({ level: "error", lag: 5 });
    const answer = await ingest.get("/readyz");
    expect([answer.status, await answer.text()]).toEqual([
      503,
      expect.stringContaining("lag of 5"),
    ]);
    expect(await ingest.metric("stalled_seconds")).toBeGreaterThanOrEqual(30);
    await transaction.abort();
    await ingest.ready();
    await ingest.logged(/^Making progress again/);
  });

  test("after an unclean election, readers neither skip nor replay, and a writer goes on", async () => {
    const deployment = await newDeployment({ address: cluster.address, partitions: 1 });
    const place = { topic: deployment.topics.papers, partition: 0 };
    await createOn(deployment, "papers", [[2, 3]], { "min.insync.replicas": 1 });
    const stream = await connect({ ...deployment.kafka, partitions: 1 });
    onTestFinished(() => stream.close());
    const papers = inventedPapers(70);
    await stream.publish(papers.slice(0, 20));
    const first = deployment.start("ingest");
    await deployment.settled(["ingest"]);

    // The split is to concern `papers` alone.
    const { features, control } = deployment.topics;
    await moveLeaders(deployment, [features, control, GROUPS_TOPIC, TRANSACTIONS_TOPIC], 1);

    // These 20 reach only broker 2, and are read there.
    const heal = network.split("broker2", ["broker3"]);
    await stream.publish(papers.slice(20, 40));
    await deployment.settled(["ingest"]);
    await first.stop();
    const cursor = await deployment.ask(async (link) => {
      const reader = new PartitionReader(link, place);
      await reader.readAvailable();
      return reader.cursor;
    });
    await nodes.broker2.halt("SIGKILL");
    heal();
    await deployment.until("an unclean election", async () => {
      await deployment.ask((link) => elect(link, [place], "unclean"));
      return (await leaderOf(deployment, place)) === 3;
    });

    const readOn = () => deployment.ask((link) => new PartitionReader(link, place, cursor).read(0));
    const reset = { cause: "truncated", wanted: 40, resumed: 20 };
    expect(await readOn()).toMatchObject({ reset, records: [] });
    // Now the log is longer than before, so the old offset exists again.
    await stream.publish(papers.slice(40));
    expect(await readOn()).toMatchObject({ reset, next: 50 });
    const ingest = deployment.start("ingest");
    expect(await ingest.logged(/goes back from offset 40 to 20/)).toMatchObject({
      reason: "truncated",
    });
    await deployment.settled(["ingest"]);
    expect(await featureKeys(deployment)).toEqual(papers.map(({ id }) => id));
    await nodes.broker2.resume();
  });
});

describeWithKafka("a cluster that is still starting", () => {
  test("topics wait for the replicas that they should have", async () => {
    const cluster = new TestCluster();
    onTestFinished(() => cluster.close());
    await cluster.start(BROKERS.slice(0, 1));
    const deployment = await newDeployment({ address: cluster.nodes.broker1.address });
    const ingest = deployment.start("ingest");
    await ingest.logged(/^New topics need 3 replicas/);
    await Promise.all(BROKERS.slice(1).map((name) => cluster.nodes[name].resume()));
    await ingest.ready();
    for (const name of Object.values(deployment.topics)) {
      const { partitions } = await deployment.ask((link) => link.topic(name));
      expect(partitions.map(({ replicas }) => replicas)).toEqual(partitions.map(() => 3));
    }
  });
});
