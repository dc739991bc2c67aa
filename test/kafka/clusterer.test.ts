import { expect, test } from "vitest";
import { fetchClusterReport, recluster } from "../../pipeline/clusters/kafka.js";
import { Featurizer } from "../../services/ingest/features/featurizer.js";
import { Writer } from "../../shared/kafka/client/writer.js";
import { openDeployment } from "../../shared/kafka/deployment/deployment.js";
import { featureOutputs } from "../../shared/kafka/deployment/feature-records.js";
import { warningsTo } from "../../shared/log.js";
import { DEFAULT_SETTINGS } from "../../shared/settings.js";
import { succeed } from "../support/cli.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { jsonLines, parseJsonLines } from "../support/scratch.js";
import { grouping, inventedTitles, latestEvents, SUBJECTS } from "../support/titles.js";

const titled = (...args) => inventedTitles(...args).map(({ id, title }) => ({ id, title }));
const featurizer = new Featurizer(DEFAULT_SETTINGS);

/** Writes to a lane of `features` as ingest or a backfill would. */
function feed(deployment, role, records) {
  return deployment.ask(async (link) => {
    await openDeployment(link, { partitions: 2 }, {});
    const lane = { topic: deployment.topics[role], partitions: 2 };
    const outputs = records.flatMap(({ id, title, deleted }) => {
      const record = deleted ? { type: "retraction", id } : featurizer.extract({ id, title });
      return featureOutputs(record, lane, Date.now());
    });
    await (await Writer.open(link)).send(outputs);
  });
}

const rebuild = ({ kafka }) => recluster({ kafka, log: warningsTo() });
const live = (deployment) => deployment.events(deployment.topics.clusters);

/** History first: a paper's live events outrank its backfilled ones. */
async function bothLanes(deployment) {
  return [
    ...(await deployment.events(deployment.topics.clustersBackfill)),
    ...(await live(deployment)),
  ];
}

async function batchGrouping(records) {
  return grouping(parseJsonLines(await succeed(["cluster"], { input: jsonLines(records) })));
}

describeWithKafka("the clusterer on Kafka", () => {
  test("service all places papers, rebuilds by itself, and reports what is emerging", async () => {
    const deployment = await newDeployment();
    deployment.start("all");
    const first = titled(400, SUBJECTS);
    await deployment.publish(first);
    await deployment.until("a rebuild", async () => (await deployment.status()).clusters?.rebuilds);
    const later = [...titled(80, ["comet"], "q"), { id: "p0", deleted: true }];
    await deployment.publish(later);
    await deployment.settled(["ingest", "clusterer"]);

    expect(await rebuild(deployment)).toBe(true);
    expect(grouping(await live(deployment))).toEqual(await batchGrouping([...first, ...later]));
    const status = JSON.parse((await deployment.run(["status", "--json"])).stdout);
    expect(status.clusters).toMatchObject({ papers: 479, topics: 7, changes: 0 });
    expect(status.emerging.map(({ words }) => words[0])).toEqual(["comet0"]);
  });

  test("a standby takes over after kill -9, with no folder or a stale one", async () => {
    const deployment = await newDeployment();
    const history = titled(800, SUBJECTS, "h");
    await feed(deployment, "featuresBackfill", history);
    expect(await rebuild(deployment)).toBe(false);

    // The request has waited for it.
    const first = deployment.start("clusterer");
    const report = async () => (await deployment.ask(fetchClusterReport))?.report;
    await deployment.until("the rebuild", async () => (await report())?.rebuilds);
    const placed = latestEvents(await bothLanes(deployment));
    const topicOf = (title) => placed.get(history.find((paper) => paper.title === title).id).topic;
    const { topics } = await report();
    const second = await deployment.start("clusterer").ready();
    const held = () => [first, second].flatMap((service) => service.partitions());
    await deployment.until("one of the two to stand by", () => held().length === 1);

    // Too few to make a rebuild due, so that each record gives exactly one event.
    const copies = history.slice(0, 90).map(({ title }, i) => ({ id: `p${i}`, title }));
    const changes = [
      { id: "h1", deleted: true },
      { id: "h2", title: history[3].title },
    ];
    await feed(deployment, "features", copies.slice(0, 30));
    await first.kill();
    await feed(deployment, "features", [...copies.slice(30, 60), ...changes]);
    await second.logged(/^Restored/);
    await deployment.settled(["clusterer"]);
    await second.kill();
    await feed(deployment, "features", copies.slice(60));
    const third = deployment.start("clusterer", { state: first.state });
    await third.logged(/^Restored/);
    await deployment.settled(["clusterer"]);

    const told = (await live(deployment)).map(({ id, topic }) => `${id} ${topic}`);
    const due = [...copies, ...changes].map(({ id, title }) => `${id} ${title && topicOf(title)}`);
    expect(told.sort()).toEqual(due.sort());
    const kept = ({ topics }) => topics.map(({ topic, title }) => `${topic} ${title}`).sort();
    expect(kept(await report())).toEqual(kept({ topics }));

    expect(await rebuild(deployment)).toBe(true);
    const all = [...history, ...copies, ...changes];
    expect(grouping(await bothLanes(deployment))).toEqual(await batchGrouping(all));
    expect(await third.stop()).toBe(0);
  });
});
