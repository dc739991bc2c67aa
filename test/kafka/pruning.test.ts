import { join } from "node:path";
import { expect, test } from "vitest";
import { deleteBefore } from "../../shared/kafka/client/offsets.js";
import { succeed } from "../support/cli.js";
import { newDeployment, type TestDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";
import { jsonLines, parseJsonLines, scratchFile, scratchFolder } from "../support/scratch.js";
import { learned } from "../support/state.js";
import { workload } from "./workload.js";

const fileOf = (records) => scratchFile("papers.jsonl", jsonLines(records));
const questions = workload(5, 9).map(({ title }, i) => ({ id: `ask-${i}`, title: title ?? "x" }));

/** The version of the file that `save` writes. It stands for the counts and the weights. */
async function savedVersion(state: string, minCount: number): Promise<string> {
  const file = join(scratchFolder(), "pruned.model");
  await succeed(["save", file, "--state", state, "--min-count", String(minCount)]);
  return parseJsonLines(await succeed(["classify", fileOf(questions), "--model", file]))[0].model;
}

async function expectVersion(deployment: TestDeployment, classifier, version: string) {
  await deployment.settled(["ingest", "trainer"]);
  await deployment.until("the last fit", async () => (await deployment.manifest()).fitted);
  expect((await deployment.status()).model).toBe(version);
  await deployment.until("the classifier to have it", () =>
    classifier.metric("model_info", "classifier", version),
  );
}

describeWithKafka("a model without rare features", () => {
  test("is the saved one, through corrections, restarts and changes of the count", async () => {
    const deployment = await newDeployment({ partitions: 3 });
    const records = workload(300, 4);
    const retractions = records.slice(0, 100).map(({ id }) => ({ id, deleted: true }));
    const state = await learned(fileOf([...records, ...retractions]));
    const reloads = () => classifier.metric("model_switch_seconds_count", "reload");
    const countIs = (minCount?: number) =>
      deployment.until("the count", async () => (await deployment.status()).minCount === minCount);

    await deployment.publish(records.slice(0, 150));
    // A trainer that a busy machine drops from its group would cause a reload.
    const patient = ["--session-timeout", "30"];
    let trainer = deployment.start("trainer", { flags: [...patient, "--min-count", "3"] });
    const classifier = deployment.start("classifier");
    const ingest = deployment.start("ingest");
    await deployment.settled();
    await countIs(3);
    await deployment.until("a pruned model", async () =>
      classifier.metric("model_info", (await deployment.status()).model),
    );
    const loaded = await reloads();

    // Features cross the line upwards and then downwards, and the classifier follows by deltas.
    await deployment.publish(records.slice(150));
    const { features: most } = await deployment.settled();
    await deployment.publish(retractions);
    const version = await savedVersion(state, 3);
    await expectVersion(deployment, classifier, version);
    const { features } = await deployment.status();
    expect(features).toBeLessThan(most);
    const leftOut = await trainer.metric("model_features_left_out");

    // The next owner is not given the count, and has none of the stores.
    const { pruned } = await deployment.manifest();
    await trainer.stop();
    trainer = deployment.start("trainer", { flags: patient });
    await deployment.until(
      "a new chain",
      async () => (await deployment.manifest()).pruned.start.chain !== pruned.start.chain,
    );
    await expectVersion(deployment, classifier, version);
    expect(await reloads()).toBe(loaded);

    await ingest.stop();
    deployment.start("ingest", { env: { PAPERSORT_MIN_COUNT: "1" } });
    await countIs(undefined);
    await expectVersion(deployment, classifier, await savedVersion(state, 1));
    expect((await deployment.status()).features).toBe(features + leftOut);
  });

  test("can be turned on later, prunes the starting model too, and is repaired", async () => {
    const deployment = await newDeployment({ partitions: 1 });
    const origin = join(scratchFolder(), "origin.model");
    await succeed(["save", origin, "--state", await learned(fileOf(samplePapers.slice(0, 60)))]);
    const papers = samplePapers.slice(60, 120);
    const version = await savedVersion(await learned(fileOf(papers), "--from", origin), 2);

    const trainer = deployment.start("trainer", { flags: ["--from", origin] });
    await trainer.ready();
    await deployment.publish(papers);
    deployment.start("ingest", { flags: ["--min-count", "2"] });
    await deployment.until("the pruned model", async () => {
      return (await deployment.status()).model === version;
    });

    const { partition, end } = (await deployment.manifest()).pruned;
    const place = { topic: deployment.topics.model, partition };
    await deployment.ask((link) => deleteBefore(link, { ...place, offset: end.offset }));
    await expectVersion(deployment, deployment.start("classifier"), version);
    await trainer.logged(/found damaged segments/);
  });
});
