import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { TransactionalWriter } from "../../shared/kafka/client/transactions.js";
import { Writer } from "../../shared/kafka/client/writer.js";
import { sourceOf } from "../../shared/kafka/deployment/deployment.js";
import { embeddedStatus, newDeployment, type TestDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";
import { parseJsonLines } from "../support/scratch.js";
import { createTopics } from "./other-clients.js";

// Every topic and group offset of a deployment that commit 16030b7 ran on two partitions: live papers,
// a backfill of history.jsonl, corrections, and four papers that came after the services had stopped.
// Every release must carry on from them. Never write them again.
const fixture = (name) => `test/fixtures/${name}`;
const released = JSON.parse(gunzipSync(readFileSync(fixture("topics-1.json.gz"))).toString());

const bytesOf = (base64) => (base64 === null ? null : Buffer.from(base64, "base64"));
/** Notes name offsets of these, so a tombstone stands in for each transaction marker. */
const KEEPS_OFFSETS = /\.(features|clusters)/;
const HOLDS_NOTES = /^\w+\.(control|backfill|clusters\.state)$/;

/** The bytes stay as they are, except where notes name the prefix and the ids that Kafka gave the topics. */
async function load(deployment: TestDeployment): Promise<void> {
  await createTopics(deployment);
  await deployment.ask(async (link) => {
    const source = await sourceOf(link, released.source.split(".")[0]);
    const renamed = (text: string) =>
      text.replaceAll(released.source, source).replaceAll(released.prefix, deployment.prefix);
    const writer = await Writer.open(link);
    const committer = await TransactionalWriter.fence(link, `${deployment.prefix}.loader`);

    for (const { topic, partition, end, records, committed } of released.logs) {
      const place = { topic: renamed(topic), partition };
      const restored = (base64) => {
        const bytes = bytesOf(base64);
        return bytes && HOLDS_NOTES.test(topic) ? Buffer.from(renamed(String(bytes))) : bytes;
      };
      const marker = { ...place, key: Buffer.from("marker"), value: null };
      const log = Array(end).fill(KEEPS_OFFSETS.test(topic) ? marker : undefined);
      for (const [offset, key, value] of records) {
        log[offset] = { ...place, key: restored(key), value: restored(value) };
      }
      await writer.send(log.filter(Boolean));
      for (const [group, offset] of Object.entries(committed)) {
        await committer.commit([], { group: renamed(group), positions: [{ ...place, offset }] });
      }
    }
  });
}

describeWithKafka("the topics of the first release", () => {
  test("are read whole, and today's services carry on from them", async () => {
    const deployment = await newDeployment({ partitions: 2 });
    const { papers, clusters } = deployment.topics;
    await load(deployment);
    const before = await deployment.status();
    expect(before).toMatchObject({ papers: 49, model: "fc0e1458-76bc", lag: { ingest: 4 } });
    const classified = await deployment.run(["classify", fixture("unseen.jsonl")]);
    expect(classified.stdout).toBe(readFileSync(fixture("topics-events.jsonl"), "utf8"));

    // A classifier labels with the old manifest, until a trainer has fitted today's weights.
    const services = ["ingest", "classifier", "clusterer"].map((name) => deployment.start(name));
    await deployment.settled(["ingest", "classifier"]);
    services.push(deployment.start("trainer"));
    const history = parseJsonLines(readFileSync(fixture("history.jsonl"), "utf8"));
    // It corrects history, and retracts some.
    const later = [
      ...samplePapers.slice(60, 70),
      { ...history[0], labels: ["Law"] },
      { id: history[1].id, deleted: true },
    ];
    await deployment.publish(later);

    const live = await deployment.events(papers);
    const expected = await embeddedStatus([...history, ...live]);
    await deployment.settled(["ingest", "trainer", "classifier", "clusterer"]);
    await deployment.until("the last fit", async () => (await deployment.manifest()).fitted);
    const after = await deployment.status();
    expect(after).toMatchObject(expected);
    const ids = (records) => records.map(({ id }) => id).sort();
    expect(ids(await deployment.events())).toEqual(ids(live));

    // The clusterer goes on from its checkpoint: three papers waited, ten came, and one went.
    expect(after.clusters.papers).toBe(before.clusters.papers + 12);
    await services[2].logged(/^Restored the topics from Kafka/);
    const clustered = (await deployment.records(clusters)).map(({ key }) => String(key));
    expect(clustered).toContain(later[0].id);

    const again = await deployment.run(["backfill", fixture("history.jsonl"), "--step", "learn"]);
    expect(again.stderr).toContain("done in an earlier run");
    expect(services.flatMap(({ log }) => log).filter(({ level }) => level === "error")).toEqual([]);
  });
});
