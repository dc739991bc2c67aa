import { expect, test } from "vitest";
import { committedOffset, stableOffset } from "../../shared/kafka/client/offsets.js";
import { PartitionReader } from "../../shared/kafka/client/reader.js";
import { TransactionalWriter } from "../../shared/kafka/client/transactions.js";
import { untilInSync } from "../kafka/leaders.js";
import { administer } from "../kafka/other-clients.js";
import { clusterForSuite } from "../support/cluster.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";

const COMMITS = 20;

// A follower hears that a write is committed only with its next fetch. If it becomes the leader
// before that, it shows the past until another replica has fetched from it. That usually takes a
// moment. Here both others are down, so it lasts, and an idle fetch is held long.
describeWithKafka("on a new leader that is behind", () => {
  const { nodes } = clusterForSuite({ properties: { "replica.fetch.wait.max.ms": 5000 } });

  test("the offset to resume from, and a topic's end, are never those of the past", async () => {
    const others = [nodes.broker2, nodes.broker3];
    const deployment = await newDeployment({ address: nodes.broker1.address });
    const place = { topic: `${deployment.prefix}.notes`, partition: 0 };
    const replicaAssignment = [{ partition: 0, replicas: [2, 3, 1] }];
    await administer(deployment, (admin) =>
      admin.createTopics({ topics: [{ topic: place.topic, replicaAssignment }] }),
    );
    const group = await groupOnSecondBroker(deployment);
    await untilInSync(deployment, [place.topic]);

    await deployment.ask(async (link) => {
      const writer = await TransactionalWriter.fence(link, group);
      for (let offset = 1; offset <= COMMITS; offset++) {
        const output = { ...place, key: null, value: Buffer.from(String(offset)) };
        await writer.commit([output], { group, positions: [{ ...place, offset }] });
      }
      // Fencing waits until the last commit is complete.
      await TransactionalWriter.fence(link, group);
    });
    await Promise.all(others.map((broker) => broker.halt("SIGKILL")));

    const plainOffset = await deployment.ask((link) => committedOffset(link, group, place));
    const plainFetch = await deployment.ask((link) => new PartitionReader(link, place, 0).read(0));
    expect([plainOffset, plainFetch.records.length]).toEqual([COMMITS - 1, COMMITS - 1]);

    const [offset, records] = await Promise.all([
      deployment.ask((link) => stableOffset(link, group, place)),
      deployment.ask((link) => new PartitionReader(link, place, 0).readAvailable()),
      ...others.map((broker) => broker.resume()),
    ]);
    expect([offset.offset, records.length]).toEqual([COMMITS, COMMITS]);
  });

  async function groupOnSecondBroker(deployment): Promise<string> {
    for (let attempt = 0; ; attempt++) {
      const query = { groupId: `${deployment.prefix}.${attempt}`, coordinatorType: 0 };
      const { coordinator } = await deployment.ask((link) =>
        link.askAny((broker) => broker.findGroupCoordinator(query)),
      );
      if (coordinator.nodeId === 2) return query.groupId;
    }
  }
});
