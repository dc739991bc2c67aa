import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../pipeline/index.js";
import { partitionOf } from "../../shared/kafka/client/partitioner.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { administer, configure, otherProducer } from "./other-clients.js";
import { inventedPapers } from "./workload.js";

describeWithKafka("topics that change under running processes", () => {
  test("added partitions are written and read", async () => {
    const deployment = await newDeployment({ partitions: 1 });
    const { papers, labels } = deployment.topics;
    const stream = await connect({ ...deployment.kafka, partitions: 1 });
    onTestFinished(() => stream.close());
    const [first, ...later] = inventedPapers(41);
    await stream.publish([first]);
    deployment.start("all");
    const seen = new Set<string>();
    const reading = async () => {
      for await (const { id } of stream.labels({ fromBeginning: true })) seen.add(id);
    };
    reading();
    await deployment.until("the first label", () => seen.size === 1);

    const topicPartitions = [papers, labels].map((topic) => ({ topic, count: 4 }));
    await administer(deployment, (admin) => admin.createPartitions({ topicPartitions }));
    // A writer goes by a count that is at most a second old.
    await deployment.until("the growth", () =>
      deployment.ask(async (link) => (await link.partitionCount(labels)) === 4),
    );
    const agreedAt = Date.now() + 1000;
    await deployment.until("writers to agree", () => Date.now() > agreedAt);
    await stream.publish(later);
    await deployment.until("every label", () => seen.size === 41);
    for (const topic of [papers, labels]) {
      const records = (await deployment.records(topic)).filter(({ key }) => `${key}` !== first.id);
      expect(records.map(({ partition }) => partition)).toEqual(
        records.map(({ key }) => partitionOf(key, 4)),
      );
    }
  });

  test("a refusal to delete old segments is a warning, and one to write is the end", async () => {
    const deployment = await newDeployment({ partitions: 1 });
    await deployment.publish(inventedPapers(5));
    const first = await deployment.start("trainer").ready();
    const all = await deployment.start("all").ready();
    await configure(deployment, "model", { "cleanup.policy": "compact" });
    // The partition's next owner starts a new chain, and then deletes the old one.
    await first.stop();
    expect(await all.logged(/^Old segments of the model stay/)).toMatchObject({ level: "warn" });
    await configure(deployment, "model");
    await deployment.publish(inventedPapers(10));
    expect((await deployment.settled()).papers).toBe(10);

    // A compacted topic takes no record without a key.
    await configure(deployment, "rejects", { "cleanup.policy": "compact" });
    const producer = await otherProducer(deployment);
    await producer.send({ topic: deployment.topics.papers, messages: [{ value: "{" }] });
    expect(await all.exit()).toBe(1);
    expect(all.log.at(-1).msg).toMatch(/rejects partition 0.*cleanup\.policy/);
  });
});
