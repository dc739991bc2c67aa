import { expect, test } from "vitest";
import { succeed } from "../support/cli.js";
import { embeddedStatus, newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { SAMPLE_FILE, samplePapers } from "../support/papers.js";
import { parseJsonLines, scratchFolder } from "../support/scratch.js";

describeWithKafka("the commands on Kafka", () => {
  test("take the sample from publish to labels, and agree with the embedded pipeline", async () => {
    const deployment = await newDeployment();
    const tailing = deployment.run(["tail", "labels", "--count", String(samplePapers.length)]);
    const published = await deployment.run(["publish", SAMPLE_FILE, ...deployment.layout]);
    expect(published.stderr).toContain(`${samplePapers.length} published, 0 rejected`);
    expect((await deployment.status()).lag.ingest).toBe(samplePapers.length);

    const all = deployment.start("all");
    const tailed = parseJsonLines((await tailing).stdout);
    expect(tailed.map(({ id }) => id).sort()).toEqual(samplePapers.map(({ id }) => id).sort());
    await deployment.expectExactlyOnce(samplePapers);

    // The same counts and the same sample give the same weights, and so the same version.
    await deployment.until("the last fit", async () => (await deployment.manifest()).fitted);
    const status = JSON.parse((await deployment.run(["status", "--json"])).stdout);
    expect(status).toMatchObject(await embeddedStatus(samplePapers));
    expect(status.lag).toMatchObject({ ingest: 0, trainer: 0, classifier: 0 });

    const state = ["--state", scratchFolder()];
    await succeed(["learn", SAMPLE_FILE, ...state]);
    const onKafka = await deployment.run(["classify", SAMPLE_FILE]);
    expect(onKafka.stdout).toBe(await succeed(["classify", SAMPLE_FILE, ...state]));

    const { id } = samplePapers.find(({ labels }) => labels);
    expect((await deployment.run(["forget", id])).code).toBe(0);
    await deployment.expectExactlyOnce([...samplePapers, { id, deleted: true }]);
    expect(await all.stop()).toBe(0);
    expect(all.log.filter(({ level }) => level === "error")).toEqual([]);
  });
});
