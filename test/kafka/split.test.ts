import { expect, test } from "vitest";
import { withLink } from "../../shared/kafka/client/link.js";
import { offsetOf, stableOffset } from "../../shared/kafka/client/offsets.js";
import { TransactionalWriter } from "../../shared/kafka/client/transactions.js";
import { confirmedEnd } from "../../shared/kafka/client/writer.js";
import { controlPlace } from "../../shared/kafka/deployment/control.js";
import { clusterForSuite, QUICK_FAILOVER } from "../support/cluster.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { Feed } from "./feed.js";
import { GROUPS_TOPIC, moveLeaders, TRANSACTIONS_TOPIC, untilInSync } from "./leaders.js";

describeWithKafka("a network that splits", () => {
  const cluster = clusterForSuite({ clients: ["service", "probe"], properties: QUICK_FAILOVER });
  const { network } = cluster;

  test("a broker that was replaced, and does not know it, repeats and stalls nothing", async () => {
    const deployment = await newDeployment({ address: cluster.address, partitions: 1 });
    const { papers, features, control } = deployment.topics;
    const feed = await Feed.open(deployment, 300, 1);
    const flags = ["--brokers", cluster.addressFor("service", [2, 1, 3])];
    const all = deployment.start("all", { flags: [...flags, "--session-timeout", "45"] });
    await feed.flowsThrough();
    await moveLeaders(deployment, [GROUPS_TOPIC, papers, features, control], 2);
    await moveLeaders(deployment, [TRANSACTIONS_TOPIC], 1);
    await feed.flowsThrough();

    // Clients still reach broker 2, and it answers them from what it last knew.
    const heal = network.split("broker2", ["controller1", "broker1", "broker3"]);
    await feed.flowsThrough();
    const restarts = await all.metric("session_restarts_total");
    // Only a request in flight fails a session, and either of these may now lead its partition.
    for (const broker of ["broker1", "broker3"]) network.reset("service", broker);
    await feed.flowsThrough();
    expect(await all.metric("session_restarts_total")).toBeGreaterThan(restarts);

    // A client that at first reaches only that broker is told the past, and cannot act on it.
    expect(await all.stop()).toBe(0);
    const group = `${deployment.prefix}.ingest`;
    const [place, notes] = [{ topic: papers, partition: 0 }, controlPlace(deployment.prefix)];
    const cures = ["broker1", "broker3"].map((broker) => network.refuse("probe", broker));
    const kafka = { ...deployment.kafka, brokers: cluster.addressFor("probe").split(",") };
    const past = await withLink(kafka, undefined, async (link) => ({
      ...(await stableOffset(link, group, place)),
      notesEnd: await offsetOf(link, notes, "end"),
    }));
    expect(past.offset).toBeLessThan(feed.sent.length);
    const notesEnd = await deployment.ask((link) => offsetOf(link, notes, "end"));
    expect(past.notesEnd).toBeLessThan(notesEnd);
    const confirming = deployment.ask((link) => confirmedEnd(link, notes), kafka);
    for (const cure of cures) cure();
    expect(await confirming).toBeGreaterThan(notesEnd);
    const outcome = await deployment.ask(async (link) => {
      const writer = await TransactionalWriter.fence(link, `${group}.0`);
      const positions = [{ ...place, offset: past.offset + 1 }];
      const resumed = { ...place, offset: past.offset };
      return writer.commit([], { group, positions, resumed }).catch((error) => {
        if (!error.message.includes("out of date")) throw error;
        return "refused";
      });
    });
    expect(outcome).toBe("refused");

    heal();
    deployment.start("all", { flags, state: all.state });
    await feed.flowsThrough();
    await feed.expectGuarantees();
    expect([...cluster.strangers]).toEqual([]);
  });

  test("after an election, readers leave the old leader, which may fall behind", async () => {
    const deployment = await newDeployment({ address: cluster.address, partitions: 1 });
    const { papers } = deployment.topics;
    const feed = await Feed.open(deployment, 100, 1);
    await untilInSync(deployment);
    await moveLeaders(deployment, [papers], 2);
    deployment.start("ingest");
    await feed.send(25);
    await deployment.settled(["ingest"]);

    await moveLeaders(deployment, [papers], 3);
    network.split("broker2", ["broker3"]);
    await feed.send(25);
    await deployment.until("the papers' features", async () => {
      return (await deployment.records(deployment.topics.features)).length >= feed.sent.length;
    });
  });
});
