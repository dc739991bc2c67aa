import { expect, onTestFinished, test } from "vitest";
import { Writer } from "../../shared/kafka/client/writer.js";
import { controlPlace } from "../../shared/kafka/deployment/control.js";
import { ModelFollower } from "../../shared/kafka/deployment/model/follower.js";
import { MANIFESTS } from "../../shared/kafka/deployment/model/manifest.js";
import { warningsTo } from "../../shared/log.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";

describeWithKafka("the weights on Kafka", () => {
  test("are sent and parsed once, and sent again when a reader finds them damaged", async () => {
    const deployment = await newDeployment({ partitions: 1 });
    const { kafka, prefix, topics } = deployment;
    const pieces = async () =>
      (await deployment.records(topics.control)).filter(({ key }) => /^attachment/.test(key));
    async function follow(source: string) {
      const follower = new ModelFollower({ deployment: { kafka, source }, log: warningsTo() });
      const stop = new AbortController();
      follower.run(stop.signal).catch(() => undefined);
      onTestFinished(() => stop.abort());
      await deployment.until("a model", () => follower.current);
      return follower;
    }
    await deployment.publish(samplePapers.slice(0, 40));
    for (const name of ["ingest", "trainer"]) deployment.start(name);
    await deployment.settled(["ingest", "trainer"]);
    await deployment.until("the last fit", async () => (await deployment.manifest()).fitted);
    const manifest = await deployment.manifest();
    const follower = await follow(manifest.source);
    const { model } = follower.current;
    const [newest] = (await pieces()).slice(-1);

    // A paper that teaches nothing moves the manifest on, and calls for no fit.
    await deployment.publish([{ id: "unlabelled", title: "Quark masses" }]);
    await deployment.settled(["ingest", "trainer"]);
    await deployment.until("the next version", () => follower.current.model !== model);
    expect(follower.current.model.weights).toBe(model.weights);
    expect((await pieces()).at(-1).offset).toBe(newest.offset);

    const damaged = { ...controlPlace(prefix), key: newest.key, value: newest.value.subarray(1) };
    const again = MANIFESTS.output(prefix, "latest", await deployment.manifest());
    await deployment.ask(async (link) => (await Writer.open(link)).send([damaged, again]));
    expect((await follow(manifest.source)).current.model.version).toBe(model.version);
    await deployment.services[1].logged(/found damaged weights/);
  });
});
