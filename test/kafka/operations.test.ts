import { expect, test } from "vitest";
import { Writer } from "../../shared/kafka/client/writer.js";
import { controlPlace } from "../../shared/kafka/deployment/control.js";
import { papersort } from "../support/cli.js";
import { embeddedStatus, newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";
import { configure } from "./other-clients.js";

const labelled = samplePapers.filter(({ labels }) => labels);

describeWithKafka("operating a deployment", () => {
  test("settings are recorded once, and wrong ones are refused by name", async () => {
    const deployment = await newDeployment();
    const refusal = async (...args: string[]) => {
      const { code, stderr } = await deployment.run(args);
      expect(code).toBe(1);
      return stderr;
    };
    expect(await refusal("status")).toContain(`no topic ${deployment.topics.papers}`);
    expect(await refusal("forget", "W1")).toContain("check --prefix");
    expect(await refusal("service", "ingest", "--replication", "3")).toContain("--replication");

    const settings = ["--hash-bits", "20", "--without", "pair"];
    await deployment.publish(labelled, settings);
    expect(await refusal("service", "ingest", "--hash-bits", "24")).toContain(
      "--hash-bits 20, not 24",
    );
    expect(await refusal("service", "ingest", "--partitions", "3")).toContain(
      "has 2 partitions, not 3",
    );
    await configure(deployment, "features", { "cleanup.policy": "delete" });
    expect(await refusal("service", "ingest")).toContain("features has cleanup.policy=delete");
    await configure(deployment, "features");

    const all = deployment.start("all");
    expect((await deployment.settled()).digest).toBe(
      (await embeddedStatus(labelled, settings)).digest,
    );

    const value = Buffer.from('{"format": 9}');
    const future = {
      ...controlPlace(deployment.prefix),
      key: Buffer.from("manifest/latest"),
      value,
    };
    await deployment.ask(async (link) => (await Writer.open(link)).send([future]));
    expect(await all.exit()).toBe(1);
    expect(all.log.at(-1)).toMatchObject({ level: "error", code: "version" });
    expect(await refusal("status")).toContain("format version 9");
  });

  test("a classifier waits for a first model, and metrics tell what goes on", async () => {
    const deployment = await newDeployment();
    const all = deployment.start("all");
    await deployment.publish([{ id: "early", title: labelled[0].title }]);
    expect((await deployment.settled(["ingest", "trainer"])).lag.classifier).toBeGreaterThan(0);
    expect((await all.get("/healthz")).status).toBe(200);
    const notReady = await all.get("/readyz");
    expect([notReady.status, await notReady.text()]).toEqual([
      503,
      expect.stringContaining("first model"),
    ]);

    await deployment.publish(labelled);
    await deployment.settled();
    await all.ready();
    await deployment.until("the last fit", async () => (await deployment.manifest()).fitted);
    const { model, papers, features } = await deployment.status();
    const ofClassifier = 'service="classifier"';
    await deployment.until("the model", () => all.metric("model_info", ofClassifier, model));
    expect(await all.metric("model_papers", ofClassifier)).toBe(papers);
    expect(await all.metric("model_features", ofClassifier)).toBe(features);
    expect(await all.metric("model_age_seconds", ofClassifier)).toBeGreaterThan(0);
    expect(await all.metric("model_bytes")).toBeGreaterThan(features);
    expect(await all.metric("records_out_total", ofClassifier)).toBe(labelled.length + 1);
    expect(await all.metric("lag_records")).toBe(0);
  });

  test("running accuracy counts only papers that the model has not learned", async () => {
    const deployment = await newDeployment();
    const [learned, unseen] = [0, 1].map((half) => labelled.filter((_, i) => i % 2 === half));
    await deployment.publish(learned);
    deployment.start("ingest");
    const trainer = deployment.start("trainer");
    await deployment.settled(["ingest", "trainer"]);
    await trainer.stop();

    await deployment.publish(unseen);
    const classifier = deployment.start("classifier");
    await deployment.settled(["ingest", "classifier"]);
    const judged = (await deployment.events()).filter(({ id }) =>
      unseen.some((it) => it.id === id),
    );
    const right = judged.filter(({ label, given }) => label === given);
    expect(await classifier.metric("accuracy_papers_total")).toBe(unseen.length);
    expect(await classifier.metric("running_accuracy")).toBe(right.length / unseen.length);
  });
});

test.each([
  [["service", "all"], "--brokers"],
  [["serve", "--brokers", "127.0.0.1:1", "--from", "fields"], "give them to the services"],
  [["backfill", "--brokers", "127.0.0.1:1", "--labels", "Art,Law"], "has no effect"],
  [["publish", "--brokers", "two words"], "host:port"],
  [["tail", "labels", "--brokers", "127.0.0.1:1", "--prefix", "a/b"], "letters"],
  [["status", "--brokers", "127.0.0.1:1", "--state", "here"], "not both"],
  [
    ["status", "--brokers", "127.0.0.1:1", "--sasl", "plain", "--sasl-user", "u"],
    "PAPERSORT_SASL_PASSWORD",
  ],
  [
    ["status", "--brokers", "127.0.0.1:1", "--registry", "http://u:p@127.0.0.1:1"],
    "Keep credentials out",
  ],
  [
    ["status", "--brokers", "127.0.0.1:1", "--tls-cert", "LICENSE", "--tls-key", "LICENSE"],
    "in PEM",
  ],
])("wrong usage exits 2: %j", async (args, remedy) => {
  expect(await papersort(args)).toMatchObject({ code: 2, stderr: expect.stringContaining(remedy) });
});
