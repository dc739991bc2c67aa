import { expect, test } from "vitest";
import { deleteBefore, offsetOf } from "../../shared/kafka/client/offsets.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";
import { parseJsonLines } from "../support/scratch.js";
import { administer, configure, createTopics, otherProducer } from "./other-clients.js";

const labelled = samplePapers.filter(({ labels }) => labels);
const message = (paper) => ({ key: paper.id, value: JSON.stringify(paper) });
const GZIP = 1;

describeWithKafka("papers from anyone's producer", () => {
  test("aborted records stay unseen, and every codec is read", async () => {
    const deployment = await newDeployment({ partitions: 1 });
    await createTopics(deployment);
    const topic = deployment.topics.papers;
    const [a, b, plain] = await Promise.all(
      ["a", "b", undefined].map((id) => otherProducer(deployment, id)),
    );
    const papers = labelled.values();
    const kept = [];
    const send = async (sender, isKept: boolean, key?: Buffer) => {
      const paper = papers.next().value;
      if (isKept) kept.push(paper);
      await sender.send({ topic, messages: [{ ...message(paper), ...(key && { key }) }] });
    };

    // The transactions end in the opposite order to their starts.
    const [outer, inner] = [await a.transaction(), await b.transaction()];
    await send(outer, false);
    await send(inner, false);
    await send(plain, true);
    await inner.abort();
    await outer.abort();
    // This key is also that of an abort marker.
    const [zeroed, good] = [await a.transaction(), await b.transaction()];
    await send(zeroed, false, Buffer.alloc(4));
    await send(good, true, Buffer.alloc(4));
    await send(zeroed, false);
    await zeroed.abort();
    await good.commit();
    const again = await a.transaction();
    await send(again, true);
    await again.commit();

    // The broker compresses them with Kafka's own codecs.
    for (const codec of ["gzip", "snappy", "lz4", "zstd"]) {
      await configure(deployment, "papers", { "compression.type": codec });
      const batch = Array.from({ length: 20 }, () => papers.next().value);
      kept.push(...batch);
      await plain.send({ topic, messages: batch.map(message) });
    }
    // The log ends in nothing but aborted records and a marker, and the lag still reaches 0.
    const last = await a.transaction();
    await send(last, false);
    await last.abort();

    deployment.start("all");
    await deployment.expectExactlyOnce(kept);
  });

  test("every record gives an event or a reject, or is skipped and counted", async () => {
    const deployment = await newDeployment({ partitions: 1 });
    await createTopics(deployment);
    const topic = deployment.topics.papers;
    const producer = await otherProducer(deployment);
    const manyWords = Array.from({ length: 300_000 }, (_, i) => `w${i.toString(36)}`).join(" ");
    const json = JSON.stringify;
    const messages = [
      { key: "ignored", value: json({ id: "own", title: "Quark masses", labels: ["Physics"] }) },
      { key: "by-key", value: json({ title: "Gene networks", labels: ["Biology"] }) },
      { key: null, value: json({ title: "No id at all" }) },
      { key: Buffer.of(0, 0, 0, 0, 0, 0, 0, 7), value: json({ title: "A binary key" }) },
      { key: null, value: json({ id: "1601.00001v2", title: "Knots", categories: "math.GT" }) },
      { key: "by-key", value: null },
      { key: "cut", value: '{"title": "Cut sho' },
      { key: null, value: null },
      { key: "bytes", value: Buffer.of(0xff, 0xfe, 0xfd) },
      { key: "framed", value: Buffer.of(0, 0, 0, 0, 1, 2) },
      { key: "typed", value: json({ title: { nested: true } }) },
      { key: "huge", value: json({ abstract: manyWords }) },
      { key: "german", value: json({ title: "Über Knoten", lang: "de" }) },
      { key: "after", value: json({ title: "Quark gluon plasma" }) },
    ];
    await producer.send({ topic, messages, compression: GZIP });
    const all = deployment.start("all", { flags: ["--lang", "en"] });

    const status = await deployment.settled();
    expect(status.labels).toEqual({ Physics: 1, Mathematics: 1 });
    expect((await deployment.events()).map(({ type, id }) => [type, id])).toEqual([
      ["label", "own"],
      ["label", "by-key"],
      ["label", expect.stringMatching(/^[\da-f]{20}$/)],
      ["label", "0000000000000007"],
      ["label", "1601.00001"],
      ["retraction", "by-key"],
      ["label", "after"],
    ]);

    const tail = await deployment.run(["tail", "rejects", "--from-beginning", "--count", "6"]);
    const place = { type: "reject", topic, partition: 0 };
    const because = (text: string) => expect.stringContaining(text);
    const rejects = parseJsonLines(tail.stdout);
    expect(rejects).toMatchObject([
      { ...place, offset: 6, key: "cut", record: '{"title": "Cut sho', reason: because("JSON") },
      { ...place, offset: 7, record: null, reason: because("no key") },
      { ...place, offset: 8, record: "//79", encoding: "base64" },
      { ...place, offset: 9, reason: because("option `registry`") },
      { ...place, offset: 10, field: "title" },
      { ...place, offset: 11, reason: because("1 MB"), truncated: true },
    ]);
    expect(messages[11].value.startsWith(rejects[5].record)).toBe(true);

    await deployment.until("the metrics", () => all.metric("label_latency_seconds_count"));
    expect(await all.metric("records_in_total", 'service="ingest"')).toBe(messages.length);
    expect(await all.metric("records_rejected_total")).toBe(6);
    expect(await all.metric("records_skipped_total", "other language")).toBe(1);
  });

  test("input that expired unread, and a group's expired offsets, are reported", async () => {
    const deployment = await newDeployment({ partitions: 1 });
    const place = { topic: deployment.topics.papers, partition: 0 };
    const [read, lost, later] = [
      labelled.slice(0, 10),
      labelled.slice(10, 25),
      labelled.slice(25, 30),
    ];
    await deployment.publish(read);
    let all = deployment.start("all");
    await deployment.settled();
    await all.stop();

    await deployment.publish(lost);
    await deployment.ask(async (link) => {
      await deleteBefore(link, { ...place, offset: await offsetOf(link, place, "end") });
    });
    await deployment.publish(later);
    all = deployment.start("all");
    expect(await all.logged(/^Offsets 10 to 24 of .*papers partition 0 expired/)).toMatchObject({
      level: "error",
      offsets: 15,
    });
    expect(await all.metric("input_losses_total", "expired")).toBe(1);
    await deployment.expectExactlyOnce([...read, ...later]);
    await all.stop();

    await administer(deployment, (admin) => admin.deleteGroups([`${deployment.prefix}.ingest`]));
    const ingest = deployment.start("ingest");
    await ingest.logged(/has lost its offset/);
    expect(await ingest.metric("input_losses_total", "position-lost")).toBeGreaterThan(0);
  });
});
