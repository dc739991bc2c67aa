import { readFileSync } from "node:fs";
import avro from "avsc";
import { expect, test } from "vitest";
import { embeddedStatus, newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";
import { avroRecord, encode, frame, sharedRegistry } from "../support/registry.js";
import { registryProxy } from "../support/registry-proxy.js";
import { jsonLines, parseJsonLines, scratchFile } from "../support/scratch.js";
import { createTopics, otherProducer } from "./other-clients.js";

const PAPER = JSON.parse(readFileSync("schemas/paper.avsc", "utf8"));
const OLDER = {
  ...PAPER,
  fields: PAPER.fields.filter(({ name }) => /^(id|title|labels)$/.test(name)),
};
const NEWER = {
  ...PAPER,
  fields: [
    { name: "embedding", type: { type: "array", items: "float" }, default: [] },
    ...PAPER.fields,
  ],
};

describeWithKafka("with a Schema Registry", () => {
  test("papers and labels travel as Avro, beside other schemas and plain JSON", async () => {
    const [deployment, registry] = [await newDeployment(), await sharedRegistry()];
    const withRegistry = ["--registry", registry.url];
    const { papers: topic, labels, rejects } = deployment.topics;
    const subject = `${topic}-value`;
    const ours = samplePapers.slice(0, 60);
    await deployment.publish(ours, withRegistry);
    const [{ value: first, key: firstKey, partition }] = await deployment.records(topic);
    const firstId = String(firstKey);
    expect(await registry.schemaOf(first.readUInt32BE(1))).toMatchObject({ name: "Paper" });

    const [older, newer, plain, headed] = ["older", "newer", "plain", "headed"].map((id) => ({
      id,
      title: `Quark masses, ${id} style`,
      labels: ["Physics"],
    }));
    const newerId = await registry.register(subject, NEWER);
    const endlessList = encode("long", 2 ** 40);
    const producer = await otherProducer(deployment);
    const values = [
      frame(await registry.register(subject, OLDER), encode(OLDER, older)),
      frame(newerId, encode(NEWER, { ...newer, embedding: [0.5, 1] })),
      JSON.stringify(plain),
      JSON.stringify({ id: "unknown-words", title: "Zyzzyva" }),
      frame(newerId, endlessList),
      frame(2_000_000_000, Buffer.of(1)),
      Buffer.from("00ffffffff01", "hex"),
    ];
    const withHeaders = {
      key: Buffer.from("00c3".padEnd(32, "7"), "hex"),
      value: encode(NEWER, headed),
      headers: { trace: "1", __value_schema_id: frame(newerId) },
    };
    const retraction = {
      key: await registry.framed(`${topic}-key`, avroRecord("Key", { id: "string" }), {
        id: firstId,
      }),
      value: null,
      partition,
    };
    await producer.send({
      topic,
      messages: [...values.map((value) => ({ value, partition: 0 })), withHeaders, retraction],
    });

    deployment.start("all", { flags: withRegistry });
    const accepted = [...ours, older, newer, plain, headed, { id: firstId, deleted: true }];
    expect((await deployment.settled()).digest).toBe((await embeddedStatus(accepted)).digest);
    expect((await deployment.events(rejects)).map(({ reason }) => reason)).toEqual([
      expect.stringContaining(`does not match its schema ${newerId}`),
      "the registry has no schema 2000000000",
      "the registry has no schema -1",
    ]);

    // Any Avro consumer can read the labels, and `tail` gives what JSON would have held.
    const [{ key, value }] = await deployment.records(labels);
    const type = avro.Type.forSchema(await registry.schemaOf(value.readUInt32BE(1)));
    expect(type.fromBuffer(value.subarray(5))).toMatchObject({ type: "label", id: String(key) });
    const tail = ["tail", "labels", "--from-beginning", "--count", String(accepted.length + 1)];
    const events = parseJsonLines((await deployment.run([...tail, ...withRegistry])).stdout);
    expect(events).toContainEqual({ type: "retraction", id: firstId });
    expect(events).toContainEqual({
      ...{ type: "label", id: "unknown-words", label: null, confidence: 0, alternatives: [] },
      ...{ reason: "no-known-features", model: expect.any(String) },
    });
    expect((await deployment.run(tail)).stderr).toContain("--registry");
  });

  test("an outage pauses the services, which name it, and rejects nothing", async () => {
    const [deployment, proxy] = [await newDeployment({ partitions: 1 }), await registryProxy()];
    const flags = ["--registry", proxy.url];
    await deployment.publish([samplePapers[0]], flags);

    proxy.intercept = () => ({ status: 503 });
    const all = deployment.start("all", { flags });
    await all.logged(/Schema Registry .* cannot be used/);
    await deployment.until("ingest, classifier and clusterer to name the registry", async () => {
      const answer = await (await all.get("/readyz")).text();
      return answer.match(/the Schema Registry/g)?.length === 3 && !answer.includes("the broker");
    });
    // As from a gateway in front of a dead registry: no error code of the registry's own.
    proxy.intercept = () => ({ status: 404 });
    await all.logged(/check the address/);
    expect(await all.metric("lag_records", "ingest")).toBe(1);

    proxy.intercept = undefined;
    await deployment.settled();
    await all.ready();
    expect(await deployment.records(deployment.topics.labels)).toHaveLength(1);
    expect(await deployment.records(deployment.topics.rejects)).toEqual([]);
  });

  test("an incompatible subject for history fails only the backfill, which a rerun finishes", async () => {
    const [deployment, registry] = [await newDeployment(), await sharedRegistry()];
    const { labels, labelsBackfill, clusters, clustersBackfill } = deployment.topics;
    const subjects = [labelsBackfill, clustersBackfill].map((topic) => `${topic}-value`);
    for (const subject of subjects) {
      await registry.register(subject, avroRecord("Other", { size: "int" }));
      await registry.setCompatibility(subject, "BACKWARD");
    }
    const flags = ["--registry", registry.url];
    const history = samplePapers
      .slice(0, 40)
      .map((paper, n) => (n % 2 ? paper : { ...paper, labels: undefined }));
    const file = scratchFile("history.jsonl", jsonLines(history));
    const backfill = () => deployment.run(["backfill", file, "--jobs", "1"]);
    const failsOver = (subject: string) => ({ code: 1, stderr: expect.stringContaining(subject) });
    const count = async (topic: string) => (await deployment.records(topic)).length;
    await createTopics(deployment);

    const first = deployment.start("all", { flags });
    expect(await backfill()).toMatchObject(failsOver(subjects[0]));
    expect(await first.stop()).toBe(0);
    deployment.start("all", { flags, state: first.state });
    await deployment.publish([samplePapers[40]], flags);
    await deployment.until("a live label", async () => (await count(labels)) === 1);

    await registry.setCompatibility(subjects[0], "NONE");
    expect(await backfill()).toMatchObject(failsOver(subjects[1]));
    await registry.setCompatibility(subjects[1], "NONE");
    expect((await backfill()).code).toBe(0);
    expect(await count(labelsBackfill)).toBe(20);
    expect(await count(clustersBackfill)).toBeGreaterThan(0);
    expect(await count(clusters)).toBeGreaterThan(0);
  });
});
