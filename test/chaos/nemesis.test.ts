import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFailed, onTestFinished, test } from "vitest";
import { Publisher } from "../../pipeline/kafka/publisher.js";
import { warningsTo } from "../../shared/log.js";
import { createTopics, runJava } from "../kafka/other-clients.js";
import { workload } from "../kafka/workload.js";
import { clusterForSuite, QUICK_FAILOVER } from "../support/cluster.js";
import { embeddedStatus, newDeployment, type TestDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { Nemesis, PUBLISHER, SERVICES } from "./nemesis.js";
import { untilLabelled, untilLearned } from "./progress.js";
import { SEED } from "./seed.js";

const FAULTS = Number(process.env.CHAOS_FAULTS ?? 60);
/** After so many, all is healed, and the services must get going again by themselves. */
const FAULTS_A_ROUND = 10;
const LOAD = { records: 5, everyMs: 500, brokenOneIn: 50 };
const LOGS = join("chaos-logs", `seed-${SEED}`);

describeWithKafka(`three brokers and three controllers, seed ${SEED}`, () => {
  const clients = [...SERVICES, PUBLISHER];
  const cluster = clusterForSuite({ controllers: 3, clients, properties: QUICK_FAILOVER });

  test(`each record has one outcome through ${FAULTS} faults`, {
    timeout: 600_000 + FAULTS * 60_000,
  }, async () => {
    const deployment = await newDeployment({ address: cluster.address, partitions: 2 });
    await createTopics(deployment);
    const nemesis = new Nemesis(cluster, deployment, SEED);
    onTestFailed(() => keepLogs(deployment, nemesis));
    const load = await steadyLoad(deployment, cluster.addressFor(PUBLISHER));

    await catchUp(deployment, load);
    for (let done = 0; done < FAULTS; done += FAULTS_A_ROUND) {
      await nemesis.strike(Math.min(FAULTS_A_ROUND, FAULTS - done));
      await catchUp(deployment, load);
      nemesis.note("caught up");
      console.log(`${Math.min(done + FAULTS_A_ROUND, FAULTS)} faults, ${load.sent.length} records`);
    }
    await load.stop();
    const status = await deployment.settled(["ingest", "trainer", "classifier", "clusterer"]);
    await expectOneOutcomeEach(deployment, load.sent, status);

    const losses = deployment.services
      .flatMap(({ log }) => log)
      .filter(({ offsets, reason }) => reason && offsets !== undefined);
    expect(losses).toEqual([]);
    expect([...cluster.strangers]).toEqual([]);
    console.log(nemesis.counts);
  });

  function keepLogs(deployment: TestDeployment, nemesis: Nemesis): void {
    mkdirSync(LOGS, { recursive: true });
    writeFileSync(join(LOGS, "faults.log"), `${nemesis.journal.join("\n")}\n`);
    for (const [i, { stderr }] of deployment.services.entries()) {
      writeFileSync(join(LOGS, `service${i}.log`), stderr);
    }
    for (const [name, { logFile }] of Object.entries(cluster.nodes)) {
      copyFileSync(logFile, join(LOGS, `${name}.log`));
    }
    console.error(`The logs are in ${LOGS}.`);
  }
});

/** Papers, corrections, retractions and broken records, through papersort's own publisher. */
async function steadyLoad(deployment: TestDeployment, address: string) {
  const kafka = { ...deployment.kafka, brokers: address.split(",") };
  const publisher = await Publisher.open({ kafka, log: warningsTo() });
  const records = workload(Math.min(100 * FAULTS, 50_000), SEED);
  const sent: { key: string; value: string }[] = [];
  const next = () => {
    const record = records[sent.length % records.length];
    const isBroken = sent.length % LOAD.brokenOneIn === 1;
    const key = isBroken ? `broken${sent.length}` : record.id;
    const value = isBroken ? '{"title": "Cut sho' : JSON.stringify(record);
    sent.push({ key, value });
    return { topic: deployment.topics.papers, key: Buffer.from(key), value: Buffer.from(value) };
  };
  const load = { sent, stored: 0, failure: undefined, isOn: true, stop };
  const flowing = (async () => {
    for (; load.isOn; await sleep(LOAD.everyMs)) {
      await publisher.send(Array.from({ length: LOAD.records }, next), 600_000);
      load.stored = sent.length;
    }
  })().catch((error) => {
    load.failure = error;
  });
  async function stop() {
    load.isOn = false;
    await flowing;
    await publisher.close();
    if (load.failure) throw load.failure;
  }
  onTestFinished(() => {
    load.isOn = false;
  });
  return load;
}

/** Waits until records published after this call are labelled and learned, while more flow. */
async function catchUp(deployment: TestDeployment, load): Promise<void> {
  const before = load.sent.length;
  await deployment.until("the publisher", () => {
    if (load.failure) throw load.failure;
    return load.stored > before;
  });
  await untilLabelled(deployment);
  await untilLearned(deployment);
}

/** By Kafka's own Java consumer, which shares no code with papersort's. */
async function expectOneOutcomeEach(deployment: TestDeployment, sent, status): Promise<void> {
  const { papers, labels, rejects, clusters } = deployment.topics;
  const brokers = deployment.kafka.brokers.join();
  const text = await runJava([
    "test/chaos/ReadTopics.java",
    brokers,
    papers,
    labels,
    rejects,
    clusters,
  ]);
  const lines = text
    .trimEnd()
    .split("\n")
    .map((line) => line.split("\t"));
  const read = (name: string) =>
    lines.filter(([topic]) => topic === name).map(([, key, value]) => ({ key, value }));
  const events = (name: string) => read(name).map(({ value }) => JSON.parse(value));
  // Stable, so that each key's own order is compared too.
  const byKey = (list) => list.toSorted((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
  const isBroken = ({ key }) => key.startsWith("broken");
  const records = sent.filter((it) => !isBroken(it)).map(({ value }) => JSON.parse(value));

  expect(byKey(read(papers))).toEqual(byKey(sent));
  expect(
    events(rejects)
      .map(({ key }) => key)
      .sort(),
  ).toEqual(
    sent
      .filter(isBroken)
      .map(({ key }) => key)
      .sort(),
  );
  const got = events(labels).map(({ id, type, given }) => ({ key: id, type, isGiven: !!given }));
  const wanted = records.map(({ id, deleted, categories }) => ({
    key: id,
    type: deleted ? "retraction" : "label",
    isGiven: !!categories,
  }));
  expect(got.length).toBe(wanted.length);
  expect(byKey(got)).toEqual(byKey(wanted));

  const held = (list, isGone) =>
    [...new Map(list.map((it) => [it.id, it])).values()]
      .filter((it) => !isGone(it))
      .map(({ id }) => id)
      .sort();
  expect(held(events(clusters), ({ type }) => type === "retraction")).toEqual(
    held(records, ({ deleted }) => deleted),
  );
  const { digest, papers: count } = await embeddedStatus(records);
  expect(status).toMatchObject({ digest, papers: count });
}
