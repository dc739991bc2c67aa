import { readFileSync } from "node:fs";
import avro from "avsc";
import { expect, test } from "vitest";
import { embeddedStatus, newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";
import { parseJsonLines, scratchFile } from "../support/scratch.js";
import { createTopics, otherProducer } from "./other-clients.js";
import { realRegistry, testRegistry } from "./registry-stand-in.js";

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

function frame(id: number, payload: Buffer): Buffer {
  const head = Buffer.alloc(5);
  head.writeUInt32BE(id, 1);
  return Buffer.concat([head, payload]);
}

const encode = (schema, value) => avro.Type.forSchema(schema).toBuffer(value);

describeWithKafka("with a Schema Registry", () => {
  test("papers and labels travel as Avro, beside other schemas and plain JSON", async () => {
    const [deployment, registry] = [await newDeployment(), await testRegistry()];
    const withRegistry = ["--registry", registry.url];
    const { papers: topic, labels, rejects } = deployment.topics;
    const subject = `${topic}-value`;
    const ours = samplePapers.slice(0, 60);
    await deployment.publish(ours, withRegistry);
    const [{ value: first }] = await deployment.records(topic);
    expect(await registry.schemaOf(first.readUInt32BE(1))).toMatchObject({ name: "Paper" });

    const [older, newer, plain] = ["older", "newer", "plain"].map((id) => ({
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
    ];
    const retraction = { key: ours[0].id, value: null };
    await producer.send({
      topic,
      messages: [...values.map((value) => ({ value, partition: 0 })), retraction],
    });

    deployment.start("all", { flags: withRegistry });
    const accepted = [...ours, older, newer, plain, { id: ours[0].id, deleted: true }];
    expect((await deployment.settled()).digest).toBe((await embeddedStatus(accepted)).digest);
    expect((await deployment.events(rejects)).map(({ reason }) => reason)).toEqual([
      expect.stringContaining(`does not match its schema ${newerId}`),
      "the registry has no schema 2000000000",
    ]);

    // Any Avro consumer can read the labels, and `tail` gives what JSON would have held.
    const [{ key, value }] = await deployment.records(labels);
    const type = avro.Type.forSchema(await registry.schemaOf(value.readUInt32BE(1)));
    expect(type.fromBuffer(value.subarray(5))).toMatchObject({ type: "label", id: String(key) });
    const tail = ["tail", "labels", "--from-beginning", "--count", String(accepted.length + 1)];
    const events = parseJsonLines((await deployment.run([...tail, ...withRegistry])).stdout);
    expect(events).toContainEqual({ type: "retraction", id: ours[0].id });
    expect(events).toContainEqual({
      ...{ type: "label", id: "unknown-words", label: null, confidence: 0, alternatives: [] },
      ...{ reason: "no-known-features", model: expect.any(String) },
    });
    expect((await deployment.run(tail)).stderr).toContain("--registry");
  });

  test.skipIf(realRegistry)("an outage pauses ingest and rejects nothing", async () => {
    const [deployment, registry] = [await newDeployment(), await testRegistry("ann:secret")];
    const flags = ["--registry", registry.url, "--registry-user", "ann"];
    const env = { PAPERSORT_REGISTRY_PASSWORD_FILE: scratchFile("password", "secret\n") };
    await createTopics(deployment);
    const input = JSON.stringify(samplePapers[0]);
    const wrong = { input, env: { PAPERSORT_REGISTRY_PASSWORD: "wrong" } };
    expect(await deployment.run(["publish", ...flags], wrong)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("refused access"),
    });
    expect((await deployment.run(["publish", ...flags], { input, env })).code).toBe(0);

    registry.failWith = 503;
    const ingest = deployment.start("ingest", { flags, env });
    await ingest.logged(/Schema Registry .* cannot be used/);
    const failures = registry.failures;
    registry.failWith = 404;
    await deployment.until("two more attempts", () => registry.failures > failures + 1);
    expect(await (await ingest.get("/readyz")).text()).toContain("the Schema Registry");
    expect(await ingest.metric("lag_records")).toBe(1);

    registry.failWith = undefined;
    await deployment.settled(["ingest"]);
    expect(await deployment.records(deployment.topics.features)).toHaveLength(1);
    expect(await deployment.records(deployment.topics.rejects)).toEqual([]);
    expect(ingest.stderr).not.toContain("secret");
  });
});
