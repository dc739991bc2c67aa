import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { newDeployment } from "../support/deployment.js";
import { Feed, freezeMidTransaction } from "./feed.js";

/** `npm test` runs each scenario small, and `npm run chaos` large and with several seeds. */
export interface Scale {
  seed: number;
  papers: number;
  partitions: number;
  rounds: number;
}

const SERVICES = ["ingest", "trainer", "classifier"];

export function processFaults({ seed, papers, partitions, rounds }: Scale): void {
  test("kill -9 of each service inside a transaction, again and again", async () => {
    const deployment = await newDeployment({ partitions });
    const feed = await Feed.open(deployment, papers, seed);
    const { features, control, labels } = deployment.topics;
    let running = SERVICES.map((name) => deployment.start(name));

    for (let round = 0; round < rounds; round++) {
      await feed.flowsThrough();
      await feed.send(Math.floor(papers / rounds));
      await feed.during(async () => {
        // Downstream first, because a dead service starves those after it.
        for (const [i, topic] of [...[features, control, labels].entries()].reverse()) {
          await freezeMidTransaction(deployment, running[i], topic);
          await running[i].kill();
        }
      });
      // Every other time, the trainer loses its disk too.
      if (round % 2 === 1) rmSync(running[1].state, { recursive: true });
      running = running.map(({ name, state }) => deployment.start(name, { state }));
    }
    await feed.flowsThrough();
    await feed.expectGuarantees();
  });

  test("a process frozen past its session timeout wakes, and commits nothing stale", async () => {
    const deployment = await newDeployment({ partitions });
    const feed = await Feed.open(deployment, papers, seed);
    const outputs = [
      deployment.topics.labels,
      deployment.topics.features,
      deployment.topics.control,
    ];
    let active = deployment.start("all");

    for (let round = 0; round < Math.ceil(rounds / 2); round++) {
      await feed.send(Math.floor(papers / rounds));
      await deployment.settled();
      const frozen = active;
      await feed.during(() =>
        freezeMidTransaction(deployment, frozen, outputs[(seed + round) % 3]),
      );
      // The same folder, whose locks the frozen process still holds.
      active = deployment.start("all", { state: frozen.state });
      await feed.flowsThrough();

      frozen.signal("SIGCONT");
      await frozen.logged(/dropped this member/);
      await feed.during(() => deployment.until("its return", () => hasWork(frozen)));
      await feed.flowsThrough();
      expect(await frozen.stop()).toBe(0);
    }
    await feed.flowsThrough();
    await feed.expectGuarantees();
  });

  test("a second and third instance join and leave", async () => {
    const deployment = await newDeployment({ partitions: Math.max(3, partitions) });
    const feed = await Feed.open(deployment, papers, seed);
    let oldest = deployment.start("all");

    for (let round = 0; round < Math.ceil(rounds / 2); round++) {
      await feed.send(Math.floor(papers / rounds));
      await feed.during(async () => {
        const three = [oldest, deployment.start("all"), deployment.start("all")];
        await deployment.until("all three to work", () => three.every(hasWork));
        expect(await Promise.all(three.slice(0, 2).map((each) => each.stop()))).toEqual([0, 0]);
        oldest = three[2];
      });
    }
    await feed.flowsThrough();
    await feed.expectGuarantees();
  });
}

function hasWork(service): boolean {
  return SERVICES.every((name) => service.partitions(name).length > 0);
}
