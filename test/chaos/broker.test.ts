import { execFile } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { LocalBroker } from "../../infra/local-broker.js";
import { restartUnderLoad } from "../kafka/broker-faults.js";
import { Feed } from "../kafka/feed.js";
import { javaTool } from "../kafka/other-clients.js";
import { newDeployment, type TestDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";
import { SEED } from "./seed.js";

const SESSION_TIMEOUT_MS = 3000;
const IDLE_MS = 15_000;

function setQuota(deployment: TestDeployment, who: "consumer" | "producer", bytesASecond?: number) {
  const change = bytesASecond
    ? ["--add-config", `${who}_byte_rate=${bytesASecond}`]
    : ["--delete-config", `${who}_byte_rate`];
  const client = ["--entity-type", "clients", "--entity-name", "papersort"];
  return javaTool(deployment, "org.apache.kafka.tools.ConfigCommand", [
    "--alter",
    ...client,
    ...change,
  ]);
}

describeWithKafka(`with a broker of its own, seed ${SEED}`, () => {
  let broker: LocalBroker;
  beforeAll(async () => {
    const properties = { "quota.window.num": 2, "connections.max.idle.ms": IDLE_MS };
    broker = await LocalBroker.start({ quick: true, properties });
  });
  afterAll(() => broker?.close());

  test("the broker is stopped and killed under load, again and again", async () => {
    const deployment = await newDeployment({ address: broker.address, partitions: 4 });
    const feed = await Feed.open(deployment, 10_000, SEED);
    for (const name of ["all", "all"]) deployment.start(name);
    for (const signal of ["SIGTERM", "SIGKILL", "SIGKILL", "SIGTERM"] as const) {
      await restartUnderLoad(broker, deployment, feed, signal);
    }
    await feed.expectGuarantees();
  });

  test("instances join and leave during a restore that outlasts the session timeout", async () => {
    const deployment = await newDeployment({ address: broker.address, partitions: 3 });
    const feed = await Feed.open(deployment, 40_000, SEED);
    for (const name of ["ingest", "classifier"]) deployment.start(name);
    const lost = deployment.start("trainer");
    await feed.send(40_000);
    await deployment.settled();
    await lost.kill();

    // A quota makes a restore slow on any machine.
    await setQuota(deployment, "consumer", 1_000_000);
    const first = deployment.start("trainer");
    await first.logged(/^Restoring/);
    const others = [deployment.start("trainer"), deployment.start("trainer")];
    await Promise.all(others.map((other) => other.logged(/^Restoring/)));
    const [kept] = first.partitions();
    expect(await first.metric("restore_remaining_records")).toBeGreaterThan(0);
    expect(await (await first.get("/readyz")).text()).toContain("its restore");
    await Promise.all([others[0].stop(), others[1].kill()]);

    const linesOf = (pattern: RegExp) =>
      first.log.filter(({ msg, partition }) => partition === kept && pattern.test(msg));
    await deployment.until("the restore", () => linesOf(/^Restored/).length > 0);
    // One restore, begun before the others joined and never interrupted.
    const [began, ended, ...more] = linesOf(/^Restor/).map(({ time }) => Date.parse(time));
    expect(more).toEqual([]);
    expect(ended - began).toBeGreaterThan(SESSION_TIMEOUT_MS);

    await setQuota(deployment, "consumer");
    await feed.flowsThrough();
    await feed.expectGuarantees();
  });

  test("under a quota on writing, a backlog is committed bit by bit", async () => {
    const deployment = await newDeployment({ address: broker.address, partitions: 4 });
    const feed = await Feed.open(deployment, 6000, SEED);
    await feed.send(6000);
    await setQuota(deployment, "producer", 40_000);
    const ingest = deployment.start("ingest");
    await deployment.until("commits", async () => (await ingest.metric("records_in_total")) > 1200);
    expect(await ingest.metric("records_in_total")).toBeLessThan(6000);
    expect(await ingest.metric("session_restarts_total")).toBe(0);

    await setQuota(deployment, "producer");
    deployment.start("all");
    await feed.expectGuarantees();
  });

  test("the broker closing idle connections interrupts nothing", async () => {
    const deployment = await newDeployment({ address: broker.address });
    const feed = await Feed.open(deployment, 100, SEED);
    const all = deployment.start("all", { flags: ["--session-timeout", "30"] });
    await feed.flowsThrough();
    const restarts = await all.metric("session_restarts_total");
    // The broker's own timer is what is under test.
    await sleep(2 * IDLE_MS);
    await feed.flowsThrough();
    expect(await all.metric("session_restarts_total")).toBe(restarts);
  });

  test("the demo labels the whole sample and cleans up", async () => {
    const { stdout, stderr } = await promisify(execFile)(process.execPath, ["infra/demo.js"]);
    expect(stdout.match(/^\{"type":"label"/gm)).toHaveLength(samplePapers.length);
    expect(stderr).toContain("removed their data");
  });
});
