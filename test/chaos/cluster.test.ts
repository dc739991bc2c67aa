import { expect, test } from "vitest";
import { Feed } from "../kafka/feed.js";
import { describeOnRealPapers } from "../kafka/workload.js";
import { newDeployment } from "../support/deployment.js";
import { SEED } from "./seed.js";
import { threeBrokers, untilAllInSync } from "./three-brokers.js";

describeOnRealPapers(`on three brokers, seed ${SEED}`, () => {
  const brokers = threeBrokers();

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
