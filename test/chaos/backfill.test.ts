import { expect, onTestFinished, test } from "vitest";
import { LocalBroker } from "../../infra/local-broker.js";
import { groupLag } from "../../shared/kafka/client/offsets.js";
import { fileOf, idsOf } from "../backfill/history.js";
import { inventedPapers } from "../kafka/workload.js";
import { start } from "../support/cli.js";
import { embeddedStatus, newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";

describeWithKafka("backfill on Kafka", () => {
  test("outlasts broker restarts, and classifiers that join, leave and freeze", async () => {
    const broker = await LocalBroker.start({ quick: true });
    onTestFinished(() => broker.close());
    const d = await newDeployment({ address: broker.address, partitions: 3 });
    const history = inventedPapers(12_000).map((paper, i) =>
      i % 2 === 0 ? paper : { ...paper, categories: undefined },
    );
    const unlabelled = history.filter((paper) => !paper.categories);
    d.start("trainer");
    const first = d.start("classifier");

    const command = start(["backfill", fileOf(history), ...d.flags, ...d.layout, "--rate", "200"]);
    onTestFinished(() => void command.child.kill("SIGKILL"));
    const reaches = (topic: string, count: number) =>
      d.until(`${count} records on ${topic}`, async () => {
        if (command.child.exitCode) throw new Error(command.output.stderr);
        return (await d.ask((link) => groupLag(link, "nobody", topic))) >= count;
      });
    const restartBroker = async () => {
      await broker.halt("SIGKILL");
      await broker.resume();
    };

    await reaches(d.topics.featuresBackfill, 2000);
    await restartBroker();
    await reaches(d.topics.featuresBackfill, 7000);
    await reaches(d.topics.labelsBackfill, 500);
    const second = d.start("classifier");
    await reaches(d.topics.labelsBackfill, 2000);
    first.signal("SIGSTOP");
    await d.until("the takeover", () => second.partitions().length === 3);
    first.signal("SIGCONT");
    await reaches(d.topics.labelsBackfill, 4000);
    await restartBroker();
    expect(await second.stop()).toBe(0);

    const { code, stderr } = await command.done;
    expect(stderr).toContain("Label: 6,000 events");
    expect(stderr).toContain("Learn: read 12,000 records");
    expect(code).toBe(0);
    expect(await d.records(d.topics.featuresBackfill)).toHaveLength(history.length);
    const events = await d.events(d.topics.labelsBackfill);
    expect(idsOf(events).sort()).toEqual(idsOf(unlabelled).sort());
    expect((await d.status()).digest).toBe((await embeddedStatus(history)).digest);
  });
});
