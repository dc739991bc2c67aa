import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../pipeline/index.js";
import { Writer } from "../../shared/kafka/client/writer.js";
import { BackfillNotes } from "../../shared/kafka/deployment/backfill-notes.js";
import { openDeployment } from "../../shared/kafka/deployment/deployment.js";
import { start, succeed } from "../support/cli.js";
import { embeddedStatus, newDeployment, type TestDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { jsonLines, parseJsonLines, scratchFolder } from "../support/scratch.js";
import { contradictions, fileOf, idsOf, papers, unlabelled } from "./history.js";

const history = papers(600);
const files = [fileOf(history.slice(0, 250)), fileOf(history.slice(250))];
const byId = (a, b) => (a.id < b.id ? -1 : 1);

const backfill = (d: TestDeployment, ...args: string[]) =>
  succeed(["backfill", ...d.flags, ...d.layout, ...args]);
const eventsOf = (d: TestDeployment) => d.events(d.topics.labelsBackfill);

/** A backfill slow enough to be caught midway. */
function startSlowly(d: TestDeployment, ...args: string[]) {
  const running = start(["backfill", ...d.flags, ...d.layout, "--rate", "3", ...args]);
  const kill = () => {
    running.child.kill("SIGKILL");
    return running.done;
  };
  onTestFinished(async () => void (await kill()));
  const shows = (step: string) =>
    d.until(`${step} to be under way`, () => {
      if (running.child.exitCode !== null) throw new Error(running.output.stderr);
      return new RegExp(`${step}: \\d+%, .* left`).test(running.output.stderr);
    });
  return { ...running, kill, shows };
}

describeWithKafka("backfill on Kafka", () => {
  test("a program's backfill ends once every unlabelled paper has its event", async () => {
    const d = await newDeployment();
    d.start("all");
    const stream = await connect({ ...d.kafka, partitions: 2 });
    expect(await stream.backfill(files)).toMatchObject({ read: 600, published: 600 });
    await stream.close();
    expect(idsOf(await eventsOf(d)).sort()).toEqual(idsOf(unlabelled(history)).sort());
  });

  test("several learners and one label step give the embedded events, and no file relabels", async () => {
    const d = await newDeployment();
    d.start("all");
    await Promise.all(files.map((file) => backfill(d, file, "--step", "learn")));
    await d.settled(["trainer", "clusterer"]);
    expect(await eventsOf(d)).toEqual([]);

    await backfill(d, "--step", "label");
    const first = await eventsOf(d);
    const embedded = await succeed(["backfill", ...files, "--state", scratchFolder()]);
    expect(first.toSorted(byId)).toEqual(parseJsonLines(embedded).sort(byId));
    expect(await d.events()).toEqual([]);
    const clustered = await d.events(d.topics.clustersBackfill);
    expect(idsOf(clustered).sort()).toEqual(idsOf(history).sort());

    await backfill(d, ...files);
    expect(await eventsOf(d)).toHaveLength(first.length);

    // Held twice in history, and twice live, a paper still gets one event.
    const { live, untouched } = contradictions(history);
    const arrival = { id: "arrival", title: history[0].title };
    await backfill(d, fileOf([untouched[0]]), "--step", "learn");
    await d.publish([...live, arrival, arrival]);
    await d.settled();
    await backfill(d);
    const { model } = await d.status();
    const all = await eventsOf(d);
    const relabelled = all.filter((event) => event.model === model);
    expect(idsOf(relabelled).sort()).toEqual(idsOf([...untouched, arrival]).sort());
    expect(all).toHaveLength(first.length + relabelled.length);
  });

  test("each paper gets one event through kill -9 of the command and of a classifier", async () => {
    const d = await newDeployment();
    const { live, untouched } = contradictions(history);
    const [, , classifier] = ["ingest", "trainer", "classifier"].map((name) => d.start(name));
    await d.publish(live.slice(0, 2));

    const learning = startSlowly(d, ...files);
    await learning.shows("Learn");
    await learning.kill();
    await backfill(d, ...files, "--step", "learn");
    expect(await d.records(d.topics.featuresBackfill)).toHaveLength(history.length);
    await d.publish(live.slice(2));
    await d.settled();

    const labelling = startSlowly(d, ...files);
    await labelling.shows("Label");
    // Live papers pass the job, and one of them withdraws a paper that it has yet to reach.
    const late = [
      { id: untouched.pop().id, deleted: true },
      { id: "a", title: "Quark masses" },
    ];
    await d.publish(late);
    await d.settled();
    await Promise.all([labelling.kill(), classifier.kill()]);

    const successor = d.start("classifier");
    await backfill(d, ...files);
    expect(await successor.metric("records_out_total", "labels.backfill")).toBeGreaterThan(0);
    expect(idsOf(await eventsOf(d)).sort()).toEqual(idsOf(untouched).sort());
    expect(await d.events()).toHaveLength(live.length + late.length);
    const { digest } = await embeddedStatus([...history, ...live, ...late]);
    expect((await d.status()).digest).toBe(digest);
  });

  test("a second process takes a file over, and nothing is written twice", async () => {
    const d = await newDeployment();
    const first = startSlowly(d, files[1], "--step", "learn");
    await first.shows("Learn");
    const early = await d.run(["backfill", files[1], "--step", "label"]);
    expect(early).toMatchObject({ code: 2, stderr: expect.stringContaining("--step learn") });

    await backfill(d, files[1], "--step", "learn");
    expect(await first.done).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("took over"),
    });
    expect(await d.records(d.topics.featuresBackfill)).toHaveLength(350);
  });

  test("a pipe is read, a huge paper is rejected, and having no model is an error", async () => {
    const d = await newDeployment();
    d.start("trainer");
    const huge = { id: "huge", title: "quark ".repeat(200_000) };
    const input = jsonLines([...unlabelled(history).slice(0, 3), huge]);
    const { code, stderr } = await d.run(["backfill", "-", ...d.layout], { input });
    expect(stderr).toMatch(/stdin:4: .*1 MB[\s\S]*3 published, 1 rejected[\s\S]*no model/);
    expect(code).toBe(1);
  });

  test("today's notes are readable, and those of recreated topics are void", async () => {
    const d = await newDeployment();
    await d.ask(async (link) => {
      const deployment = await openDeployment(link, { partitions: 1 }, {});
      const place = { topic: d.topics.backfill, partition: 0 };
      const note = (name: string, value: string, source = deployment.source) => ({
        ...place,
        key: Buffer.from(`backfill/${name}`),
        value: Buffer.from(
          `{"format":1,"note":{"source":"${source}","name":"${name}","value":${value}}}`,
        ),
      });
      const span = '"from":[{"live":4,"backfill":0}],"to":[{"live":4,"backfill":9}]';
      await (await Writer.open(link)).send([
        note("job/latest", `{"id":"j","kind":"new",${span},"model":{"digest":"d","createdAt":1}}`),
        note("progress/0", '{"job":"j","positions":{"live":4,"backfill":6},"events":2}'),
        note("reported/latest", '"j"', "older topics"),
      ]);
      const notes = new BackfillNotes(link, deployment);
      await notes.readToEnd();
      expect(notes.leftOf(notes.get("job"), 0)).toBe(3);
      expect(notes.get("reported")).toBeUndefined();
    });
  });
});
