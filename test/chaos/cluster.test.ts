import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { seededRandom } from "../../shared/random.js";
import { Feed } from "../kafka/feed.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { SEED } from "./seed.js";
import { threeBrokers, untilAllInSync } from "./three-brokers.js";

const KILLS = 10;

describeWithKafka(`on three brokers, seed ${SEED}`, () => {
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

describeWithKafka(`on three restless brokers, seed ${SEED}`, () => {
  // Deaths are noticed soon, and leaders move back as soon as they can.
  const brokers = threeBrokers({
    "broker.session.timeout.ms": 2500,
    "broker.heartbeat.interval.ms": 500,
    "leader.imbalance.check.interval.seconds": 1,
  });

  test("brokers die at random, with no time to recover between deaths", async () => {
    const random = seededRandom(SEED);
    const address = brokers.map((broker) => broker.address).join();
    const deployment = await newDeployment({ address, partitions: 4 });
    const feed = await Feed.open(deployment, 10_000, SEED);
    for (const name of ["ingest", "trainer", "classifier"]) deployment.start(name);
    await feed.flowsThrough();
    await untilAllInSync(deployment);

    await feed.during(async () => {
      for (let kill = 0; kill < KILLS; kill++) {
        // Not waits for anything: they spread the deaths over the services' and brokers' steps.
        await sleep(random() * 5000);
        const broker = brokers[1 + Math.floor(random() * 2)];
        await broker.halt("SIGKILL");
        await sleep(random() * 4000);
        await broker.resume();
      }
    });
    await feed.flowsThrough();
    await feed.expectGuarantees();
  });
});
