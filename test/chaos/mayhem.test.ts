import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { seededRandom } from "../../shared/random.js";
import { Feed } from "../kafka/feed.js";
import { javaTool } from "../kafka/other-clients.js";
import { inventedPapers } from "../kafka/workload.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { jsonLines, parseJsonLines } from "../support/scratch.js";
import type { Service } from "../support/service.js";
import { SEED } from "./seed.js";

const FAULTS = 60;
const TOOLS = "org.apache.kafka.tools";

describeWithKafka(`seed ${SEED}`, () => {
  test("faults at random, with no time to recover between them", async () => {
    const random = seededRandom(SEED);
    const pick = <T>(items: T[]) => items[Math.floor(random() * items.length)];
    const deployment = await newDeployment({ partitions: 4 });
    const feed = await Feed.open(deployment, 30_000, SEED);
    const names = ["ingest", "trainer", "classifier"].flatMap((name) => [name, name]);
    const running = names.map((name) => deployment.start(name));
    const frozen = new Set<Service>();

    const replace = async (i: number, how: "stop" | "kill", wipe: boolean) => {
      const { name, state } = running[i];
      frozen.delete(running[i]);
      running[i].signal("SIGCONT");
      await running[i][how]();
      if (wipe) rmSync(state, { recursive: true, force: true });
      running[i] = deployment.start(name, { state });
    };
    const toggleFreeze = (i: number) => {
      const wakes = frozen.delete(running[i]);
      if (!wakes) frozen.add(running[i]);
      running[i].signal(wakes ? "SIGCONT" : "SIGSTOP");
    };
    const faults = [
      (i: number) => replace(i, "kill", false),
      (i: number) => replace(i, "kill", true),
      (i: number) => replace(i, "stop", false),
      toggleFreeze,
    ];

    await feed.during(async () => {
      for (let done = 0; done < FAULTS; done++) {
        // Not a wait for anything: it spreads the faults over the services' steps.
        await sleep(random() * 3000);
        await pick(faults)(pick([...running.keys()]));
      }
    });
    for (const service of frozen) service.signal("SIGCONT");
    await feed.flowsThrough();
    await feed.expectGuarantees();

    // Kafka's own consumer must see the same labels as papersort's.
    const events = await deployment.events();
    const seen = await javaTool(deployment, `${TOOLS}.consumer.ConsoleConsumer`, [
      ...["--topic", deployment.topics.labels, "--from-beginning"],
      ...["--isolation-level", "read_committed", "--timeout-ms", "20000"],
    ]);
    const sorted = (list: object[]) => list.map((event) => JSON.stringify(event)).sort();
    expect(sorted(parseJsonLines(seen))).toEqual(sorted(events));
  });

  test("Kafka's own producer, with each codec and no keys", async () => {
    const deployment = await newDeployment();
    await deployment.start("ingest").ready();
    for (const name of ["trainer", "classifier"]) deployment.start(name);
    const papers = inventedPapers(4000);
    for (const [i, codec] of ["gzip", "snappy", "lz4", "zstd"].entries()) {
      const args = ["--topic", deployment.topics.papers, "--compression-codec", codec];
      const input = jsonLines(papers.slice(1000 * i, 1000 * (i + 1)));
      await javaTool(deployment, `${TOOLS}.ConsoleProducer`, args, input);
    }
    await deployment.expectExactlyOnce(papers);
  });
});
