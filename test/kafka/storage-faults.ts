import { closeSync, cpSync, openSync, readdirSync, readFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { offsetOf } from "../../shared/kafka/client/offsets.js";
import { MAX_RECORD_BYTES } from "../../shared/kafka/client/wire/batch-layout.js";
import { MANIFESTS } from "../../shared/kafka/deployment/model/manifest.js";
import { embeddedStatus, newDeployment, type TestDeployment } from "../support/deployment.js";
import { sharedBroker } from "../support/kafka.js";
import { scratchFolder } from "../support/scratch.js";
import { Feed } from "./feed.js";
import { configure, deleteTopics } from "./other-clients.js";
import type { Scale } from "./process-faults.js";
import { inventedPapers } from "./workload.js";

const UPSTREAM = ["ingest", "trainer"];
const COMPACT_AT_ONCE = {
  "min.compaction.lag.ms": 0,
  "min.cleanable.dirty.ratio": 0.01,
  "delete.retention.ms": 0,
  "segment.ms": 100,
};

export function storageFaults({ seed, papers, partitions }: Scale): void {
  test("stale and deleted stores are restored from features after compaction", async () => {
    const deployment = await newDeployment({ partitions });
    const feed = await Feed.open(deployment, papers, seed);
    const ingest = deployment.start("ingest");
    let trainer = deployment.start("trainer");
    await feed.send(papers / 2);
    await deployment.settled(UPSTREAM);
    await trainer.stop();
    const stale = scratchFolder();
    cpSync(trainer.state, stale, { recursive: true });

    await feed.send(papers);
    // So that from here on only compaction can make `features` shorter than what was sent.
    await deployment.settled(["ingest"]);
    await configure(deployment, "features", COMPACT_AT_ONCE);
    await configure(deployment, "control", COMPACT_AT_ONCE);
    const compactingSince = Date.now();
    // Each send closes a log segment, and only closed ones are compacted.
    const sent = feed.sent.length;
    await deployment.until("compaction", async () => {
      await feed.send(5 * partitions);
      return (await deployment.records(deployment.topics.features)).length < 0.85 * sent;
    });
    await configure(deployment, "features");
    await deployment.settled(["ingest"]);
    const { digest } = await embeddedStatus(feed.sent);

    for (const state of [stale, scratchFolder()]) {
      const before = await deployment.manifest();
      trainer = await deployment.start("trainer", { state }).ready();
      await untilNewChains(deployment, before);
      expect((await deployment.settled(UPSTREAM)).digest).toBe(digest);
      if (state === stale) await trainer.stop();
    }
    await trainer.logged(/^Restored the store/);
    await deployment.until("old manifests to be compacted away", async () => {
      const [oldest] = MANIFESTS.among(await deployment.records(deployment.topics.control));
      return oldest.createdAt > compactingSince;
    });

    // A classifier that far behind has missed superseded records, and says so.
    const classifier = deployment.start("classifier");
    await classifier.logged(/^Compaction removed/);
    expect(await classifier.metric("input_losses_total", "compacted")).toBeGreaterThan(0);
    expect(await ingest.metric("input_losses_total")).toBe(0);
  });

  test("classifiers cope with a large model whose segments are deleted and damaged", async () => {
    const deployment = await newDeployment({ partitions });
    const feed = await Feed.open(deployment, Math.max(papers, 12_000), seed);
    for (const name of UPSTREAM) deployment.start(name);
    await feed.send(100);
    const sleeper = deployment.start("classifier");
    await deployment.settled();
    const { cuts } = await deployment.manifest();

    sleeper.signal("SIGSTOP");
    await feed.send(Math.max(papers, 12_000));
    const late = deployment.start("classifier");
    const place = { topic: deployment.topics.model, partition: 0 };
    await deployment.until("the first chain's deletion", async () => {
      return (await deployment.ask((link) => offsetOf(link, place, "start"))) > cuts[0].end.offset;
    });
    sleeper.signal("SIGCONT");
    const { model } = await settledAndFitted(deployment);
    for (const classifier of [sleeper, late]) {
      await deployment.until("the latest model", () => classifier.metric("model_info", model));
      await classifier.stop();
    }
    const pieces = await deployment.records(deployment.topics.model);
    const bytes = pieces.reduce((sum, { value }) => sum + value.length, 0);
    expect(bytes).toBeGreaterThan(4 * MAX_RECORD_BYTES);

    await flipByteOnDisk(
      deployment,
      pieces.findLast(({ partition }) => partition === 0),
    );
    const reader = deployment.start("classifier");
    await reader.logged(/segments in partition 0 cannot be read/);
    await feed.flowsThrough();
    expect(await reader.metric("model_damage_total")).toBeGreaterThan(0);
    await feed.expectGuarantees();
  });

  test("a store is not trusted once its topics are recreated", async () => {
    const deployment = await newDeployment({ partitions });
    const { features, featuresBackfill } = deployment.topics;
    // Each time more papers than before, so that the stored offsets exist in the new topics too.
    const [first, second, third] = [
      [0, 100],
      [100, 400],
      [400, 1000],
    ].map((range) => inventedPapers(1000).slice(...range));
    let all = deployment.start("all");
    await deployment.publish(first);
    await deployment.settled();
    await all.stop();

    await deleteTopics(deployment, Object.values(deployment.topics));
    await deployment.publish(second);
    all = deployment.start("all", { state: all.state });
    await deployment.expectExactlyOnce(second);
    await all.logged(/topics that have since been recreated/);

    // Under a running service, and with the old manifests still there.
    all.shouldRun = false;
    await deleteTopics(deployment, [features, featuresBackfill]);
    await deployment.publish([]);
    expect(await all.exit()).toBe(1);
    await all.logged(/deleted or recreated while this service ran/);
    await deployment.publish(third);
    deployment.start("all", { state: all.state });
    expect((await deployment.settled()).digest).toBe((await embeddedStatus(third)).digest);
  });
}

function untilNewChains(deployment: TestDeployment, before) {
  return deployment.until("a new base from every partition", async () => {
    const { cuts } = await deployment.manifest();
    return cuts.every(({ start }, i) => start.chain !== before.cuts[i].start.chain);
  });
}

async function settledAndFitted(deployment: TestDeployment) {
  await deployment.settled();
  await deployment.until("the last fit", async () => (await deployment.manifest()).fitted);
  return deployment.status();
}

/** Damages one record in the broker's own file, as a failing disk would. */
async function flipByteOnDisk({ topics }: TestDeployment, { partition, key }): Promise<void> {
  const folder = join((await sharedBroker()).dataFolder, `${topics.model}-${partition}`);
  const name = readdirSync(folder)
    .sort()
    .findLast((file) => file.endsWith(".log"));
  const bytes = readFileSync(join(folder, name));
  const at = bytes.lastIndexOf(key) + key.length + 30;
  const file = openSync(join(folder, name), "r+");
  writeSync(file, Buffer.of(bytes[at] ^ 0xff), 0, 1, at);
  closeSync(file);
}
