import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../pipeline/index.js";
import { MANIFESTS } from "../../shared/kafka/deployment/model/manifest.js";
import { MAX_LABELS } from "../../shared/model/counts/labels.js";
import { seededRandom } from "../../shared/random.js";
import { succeed } from "../support/cli.js";
import { newDeployment, type TestDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";
import { sharedRegistry } from "../support/registry.js";
import { jsonLines, parseJsonLines, scratchFile } from "../support/scratch.js";
import { learned, statusOf } from "../support/state.js";
import { otherProducer } from "./other-clients.js";
import { inventedPapers } from "./workload.js";

const fileOf = (records) => scratchFile("papers.jsonl", jsonLines(records));
const byId = (events) => events.toSorted((a, b) => a.id.localeCompare(b.id));

/** Publishes papers that teach nothing, and gives their events as the library reads them. */
async function labelsFor(deployment: TestDeployment, papers, options = {}) {
  const partitions = Number(deployment.layout[1]);
  const stream = await connect({ ...deployment.kafka, partitions, ...options });
  onTestFinished(() => stream.close());
  await stream.publish(papers);
  await deployment.settled(["ingest", "classifier"]);
  const events = [];
  for await (const event of stream.labels({ fromBeginning: true })) {
    if (papers.some(({ id }) => id === event.id)) events.push(event);
    if (events.length === papers.length) break;
  }
  return byId(events);
}

async function embeddedLabels(papers, flags: string[]) {
  return byId(parseJsonLines(await succeed(["classify", fileOf(papers), ...flags])));
}

/** The status once the last fit has reached the classifier in `service`. */
async function lastFit(deployment: TestDeployment, service) {
  await deployment.settled();
  await deployment.until("the last fit", async () => (await deployment.manifest()).fitted);
  const status = await deployment.status();
  await deployment.until("the classifier to have it", () =>
    service.metric("model_info", "classifier", status.model),
  );
  return status;
}

const questions = samplePapers
  .slice(150, 170)
  .map(({ id, labels: _, ...paper }) => ({ ...paper, id: `ask-${id}` }));

describeWithKafka("labels on Kafka", () => {
  test("sets of labels are the embedded ones, through corrections and a killed trainer", async () => {
    const deployment = await newDeployment({ partitions: 3 });
    const random = seededRandom(3);
    const cross = () => ["cs.AI", "math.PR", "hep-ph", "stat.ML"].filter(() => random() < 0.3);
    const crossListed = (paper) => ({
      ...paper,
      categories: [paper.categories, ...cross()].join(" "),
    });
    const invented = inventedPapers(420);
    const [history, live] = [invented.slice(0, 100), invented.slice(100, 400)].map((papers) =>
      papers.map(crossListed),
    );
    // The first label stays, and the others change.
    const corrections = invented.slice(50, 200).map(crossListed);
    const retractions = invented.slice(90, 130).map(({ id }) => ({ id, deleted: true }));
    const settings = ["--multi-label", "--taxonomy", "raw"];

    await deployment.publish([], settings);
    deployment.start("ingest");
    const classifier = deployment.start("classifier");
    const trainer = deployment.start("trainer");
    const backfill = await deployment.run(["backfill", fileOf(history), "--step", "learn"]);
    expect(backfill.code).toBe(0);
    // Another producer's records, which only ingest reads.
    const producer = await otherProducer(deployment);
    const messages = live.map((paper) => ({ key: paper.id, value: JSON.stringify(paper) }));
    await producer.send({ topic: deployment.topics.papers, messages });
    await deployment.settled();
    await deployment.publish(corrections);
    await trainer.kill();
    await deployment.publish(retractions);
    deployment.start("trainer", { state: trainer.state });

    const state = await learned(
      fileOf([history, live, corrections, retractions].flat()),
      ...settings,
    );
    const expected = await statusOf(state);
    expect(Object.keys(expected.labels)).toContain("stat.ML");
    expect(await lastFit(deployment, classifier)).toMatchObject(expected);
    const asked = invented.slice(400).map(({ categories: _, ...paper }) => paper);
    const events = await labelsFor(deployment, asked);
    expect(events).toEqual(await embeddedLabels(asked, ["--state", state]));
    expect(events.every(({ labels }) => labels.length > 0)).toBe(true);
  });

  test("papers that are published before any setting keep all of their labels", async () => {
    const deployment = await newDeployment({ partitions: 1 });
    await deployment.publish([{ ...inventedPapers(1)[0], categories: "hep-th math.CO" }]);
    const [paper] = await deployment.events(deployment.topics.papers);
    expect(paper.labels).toEqual(["Physics", "Mathematics"]);

    const stream = await connect({ ...deployment.kafka, multiLabel: true });
    await stream.publish([]);
    expect((await stream.status()).settings.multiLabel).toBe(true);
    await stream.close();
    const single = await connect({ ...deployment.kafka, multiLabel: false });
    await expect(single.publish([])).rejects.toMatchObject({ code: "settings" });
  });

  test("sets and paths come out of Avro as they do out of JSON", async () => {
    const [deployment, registry] = [await newDeployment(), await sharedRegistry()];
    const { url } = registry;
    // The subject has the first release's schema, and takes only one that is compatible both ways.
    const subject = `${deployment.topics.labels}-value`;
    const schema = JSON.parse(readFileSync("schemas/label-event.avsc", "utf8"));
    await registry.register(subject, { ...schema, fields: schema.fields.slice(0, 8) });
    await registry.setCompatibility(subject, "FULL");
    const papers = samplePapers.slice(0, 100).map((paper) => ({
      ...paper,
      labels: [`Science > ${paper.labels[0]}`, `Year > ${paper.year % 2}`],
    }));
    const flags = ["--registry", url, "--multi-label"];
    await deployment.publish(papers, flags);
    const all = deployment.start("all", { flags });
    await lastFit(deployment, all);

    const state = await learned(fileOf(papers), "--multi-label");
    const asked = [...questions, { id: "ask-nonsense", title: "Xqzzv" }];
    const events = await labelsFor(deployment, asked, { registry: url });
    expect(events).toEqual(await embeddedLabels(asked, ["--state", state]));
    expect(events.some(({ path }) => path?.length === 1)).toBe(true);

    const count = String(papers.length + asked.length);
    const tail = ["tail", "labels", "--from-beginning", "--count", count, "--registry", url];
    const tailed = byId(parseJsonLines((await deployment.run(tail)).stdout));
    expect(tailed.filter(({ id }) => id.startsWith("ask-"))).toEqual(events);
    expect(tailed.find(({ id }) => id === papers[0].id).givenLabels).toEqual(papers[0].labels);
  });

  test("declared labels answer before any paper, and Kafka remembers them", async () => {
    const deployment = await newDeployment();
    const first = deployment.start("all", { flags: ["--labels", "Physics,Law"] });
    expect(await labelsFor(deployment, questions)).toEqual(
      await embeddedLabels(questions, ["--labels", "Physics,Law"]),
    );

    // A later service adds to them, while the trainer runs.
    const later = deployment.start("ingest", { flags: ["--labels", "Music"] });
    await deployment.until(
      "a third label",
      async () => "Music" in (await deployment.status()).labels,
    );
    await Promise.all([first.stop(), later.stop()]);

    const papers = samplePapers.slice(0, 30);
    await deployment.publish(papers);
    const state = await learned(fileOf(papers), "--labels", "Physics,Law,Music");
    expect(await lastFit(deployment, deployment.start("all"))).toMatchObject(await statusOf(state));

    const tooLate = deployment.start("trainer", { flags: ["--from", "fields"] });
    expect(await tooLate.exit()).toBe(1);
    expect(tooLate.stderr).toContain("has learned papers already; leave --from out");
  });

  test("a deployment starts from a starter, and learns on top of it as a state does", async () => {
    const deployment = await newDeployment();
    const flags = ["--from", "disciplines"];
    // Each of them tries to record it.
    const services = ["ingest", "trainer", "classifier"].map((name) =>
      deployment.start(name, { flags }),
    );
    expect(await labelsFor(deployment, questions)).toEqual(await embeddedLabels(questions, flags));
    await services[1].kill();

    const records = [...samplePapers.slice(0, 30), { id: samplePapers[0].id, deleted: true }];
    await deployment.publish(records);
    deployment.start("trainer");
    const state = await learned(fileOf(records), ...flags);
    expect(await lastFit(deployment, services[2])).toMatchObject(await statusOf(state));

    const other = deployment.start("trainer", { flags: ["--from", "fields"] });
    expect(await other.exit()).toBe(1);
    expect(other.stderr).toContain("started from another model, disciplines");
  });

  test("past the limit, manifests stay small, the excess shows, and labelling goes on", async () => {
    const deployment = await newDeployment({ partitions: 3 });
    const each = 50;
    const flood = Array.from({ length: MAX_LABELS / each + 2 }, (_, i) => ({
      id: `flood-${i}`,
      title: `topic${i}`,
      labels: Array.from({ length: each }, (_, j) => `free text ${i} ${j}`),
    }));
    const papers = samplePapers.slice(0, 100);
    const flags = ["--multi-label", "--without", "meaning"];
    await deployment.publish([...papers, ...flood], flags);
    const all = deployment.start("all");

    const status = await deployment.settled();
    const excess = 2 * each + new Set(papers.map(({ labels }) => labels[0])).size;
    expect(status).toMatchObject({ papers: papers.length + flood.length, labelsPastLimit: excess });
    expect(Object.keys(status.labels)).toHaveLength(MAX_LABELS);
    expect(status.labels.Physics).toBeGreaterThan(1);
    await all.logged(/passed the limit of 100000 labels/);
    await deployment.until("the metric", async () => {
      return (await all.metric("model_labels_past_limit", "classifier")) === excess;
    });
    expect((await (await all.get("/metrics")).text()).includes("free text")).toBe(false);

    const [event] = await labelsFor(deployment, [{ id: "ask", title: papers[0].title }]);
    expect(event.label).toBe(papers[0].labels[0]);
    const records = await deployment.records(deployment.topics.control);
    const sizes = MANIFESTS.among(records).map((manifest) => JSON.stringify(manifest).length);
    expect(Math.max(...sizes)).toBeLessThan(20_000);
  });
});
