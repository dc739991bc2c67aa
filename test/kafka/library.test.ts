import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { connect } from "../../pipeline/index.js";
import { Writer } from "../../shared/kafka/client/writer.js";
import { publicOutput } from "../../shared/kafka/deployment/public-records.js";
import { newDeployment, type TestDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";
import { createTopics } from "./other-clients.js";

/** Puts events on `labels` with no service running. */
async function writeEvents(deployment: TestDeployment, ids: string[]): Promise<void> {
  await createTopics(deployment);
  const topic = deployment.topics.labels;
  const toOutput = await publicOutput(undefined, { topic, schema: "label-event" });
  const outputs = ids.map((id) => toOutput({ type: "retraction", id }));
  await deployment.ask(async (link) => (await Writer.open(link)).send(outputs));
}

async function take(events: AsyncIterable<{ id: string }>, count: number): Promise<string[]> {
  const ids = [];
  for await (const { id } of events) if (ids.push(id) === count) break;
  return ids;
}

describeWithKafka("connect", () => {
  test("a program publishes, reads its labels, and exits by itself", async () => {
    const deployment = await newDeployment();
    deployment.start("all");
    const program = `
      import { connect } from "papersort";
      const stream = await connect(${JSON.stringify({ ...deployment.kafka, partitions: 2 })});
      const papers = [...${JSON.stringify(samplePapers.slice(0, 20))}, {}, { title: "x".repeat(2e6) }];
      const result = await stream.publish(papers);
      const ids = new Set();
      for await (const { id } of stream.labels({ group: "${deployment.prefix}" })) {
        if (ids.add(id).size === result.published) break;
      }
      console.log(JSON.stringify(result));`;
    const { stdout } = await promisify(execFile)(process.execPath, [
      "--input-type=module",
      "-e",
      program,
    ]);
    expect(JSON.parse(stdout)).toMatchObject({
      read: 22,
      published: 20,
      rejects: [{ index: 20 }, { index: 21, reason: expect.stringContaining("1 MB") }],
    });
  });

  test("an event is committed only after the next is asked for", async () => {
    const deployment = await newDeployment({ partitions: 1 });
    await writeEvents(deployment, ["a", "b", "c", "d", "e", "f"]);
    const group = `${deployment.prefix}.indexer`;
    const stream = await connect(deployment.kafka);
    expect(await take(stream.labels({ group }), 3)).toEqual(["a", "b", "c"]);
    expect(await take(stream.labels({ group }), 2)).toEqual(["c", "d"]);

    // Closing ends an iteration that is never asked again, and commits nothing more.
    const held = stream.labels({ group })[Symbol.asyncIterator]();
    await held.next();
    expect((await held.next()).value.id).toBe("e");
    await stream.close();
    expect((await held.next()).done).toBe(true);
    await expect(stream.status()).rejects.toThrow("closed");

    // `tail` has printed what it took, so it commits all of that.
    const tail = ["tail", "labels", "--group", group, "--count", "1"];
    expect((await deployment.run(tail)).stdout).toContain('"e"');
    expect((await deployment.run(tail)).stdout).toContain('"f"');
  });

  test("without a group, reading starts at the next event unless asked otherwise", async () => {
    const deployment = await newDeployment();
    await writeEvents(deployment, ["old"]);
    const stream = await connect(deployment.kafka);
    expect(await take(stream.labels({ fromBeginning: true }), 1)).toEqual(["old"]);

    let first: string | undefined;
    const reading = take(stream.labels(), 1).then(([id]) => {
      first = id;
    });
    await deployment.until("a new event", () => writeEvents(deployment, ["new"]).then(() => first));
    await reading;
    expect(first).toBe("new");
    await stream.close();
  });
});

test("connect refuses wrong options by name", async () => {
  await expect(connect({ brokers: [] })).rejects.toThrow('option "brokers"');
  await expect(connect({ brokers: ["a b"] })).rejects.toThrow("host:port");
  await expect(connect({ brokers: ["127.0.0.1:1"], prefx: "p" })).rejects.toThrow("prefx");
});
