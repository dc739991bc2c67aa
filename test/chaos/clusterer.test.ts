import { expect, test } from "vitest";
import { succeed } from "../support/cli.js";
import { describeWithData } from "../support/data.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { sharedRegistry } from "../support/registry.js";
import { jsonLines, parseJsonLines, scratchFile } from "../support/scratch.js";
import { grouping, labelledTitles } from "../support/titles.js";

const SAMPLE = ["--cluster-sample", "4000"];

describeWithKafka("the clusterer", () => {
  describeWithData("on real titles", () => {
    test("ends where cluster does after kills in mid-rebuild and a frozen process", async () => {
      const papers = labelledTitles("stackoverflow.tsv").map(({ id, title }) => ({ id, title }));
      const history = papers
        .slice(0, 14_000)
        .map((paper, i) => ({ ...paper, labels: [`${i % 2}`] }));
      const deployment = await newDeployment();
      const { clusters, clustersBackfill } = deployment.topics;
      for (const name of ["ingest", "trainer", "classifier"]) deployment.start(name);
      let active = await deployment.start("clusterer", { flags: SAMPLE }).ready();
      const file = scratchFile("history.jsonl", jsonLines(history));
      const backfill = deployment.run(["backfill", file]);

      // Each is killed once it has written a part of the rebuild's events. Only one inherits a folder.
      for (const inherits of [false, true, false]) {
        await deployment.until(
          "events",
          () => active.metric("records_out_total", clustersBackfill),
          10,
        );
        await active.kill();
        active = deployment.start("clusterer", {
          flags: SAMPLE,
          state: inherits ? active.state : undefined,
        });
        await active.ready();
        if ((await deployment.events(clustersBackfill)).length === history.length) break;
      }
      expect((await backfill).code).toBe(0);
      const ids = (await deployment.events(clustersBackfill)).map(({ id }) => id);
      expect(ids.sort()).toEqual(history.map(({ id }) => id).sort());

      const live = [
        ...papers.slice(14_000),
        ...papers.slice(0, 300).map(({ id }) => ({ id, deleted: true })),
        ...papers.slice(300, 600).map(({ id }, i) => ({ id, title: papers[i].title })),
      ];
      const standby = await deployment.start("clusterer", { flags: SAMPLE }).ready();
      const publishing = deployment.publish(live);
      await deployment.until(
        "live events",
        async () => (await deployment.events(clusters)).length,
        10,
      );
      const frozen = active.partitions().length > 0 ? active : standby;
      frozen.signal("SIGSTOP");
      await publishing;
      await deployment.settled(["ingest", "clusterer"]);
      frozen.signal("SIGCONT");
      expect((await deployment.run(["backfill"])).code).toBe(0);

      const events = [
        ...(await deployment.events(clustersBackfill)),
        ...(await deployment.events(clusters)),
      ];
      const batch = await succeed(["cluster", ...SAMPLE], {
        input: jsonLines([...history, ...live]),
      });
      expect(grouping(events)).toEqual(grouping(parseJsonLines(batch)));
      expect(events.filter(({ type }) => type === "retraction").length).toBe(300);
    });

    test("restores its topics from events in Avro", async () => {
      const flags = ["--registry", (await sharedRegistry()).url];
      const papers = labelledTitles("tweet.tsv", 90).map(({ id, title }) => ({ id, title }));
      const deployment = await newDeployment();
      deployment.start("ingest", { flags });
      const first = deployment.start("clusterer", { flags });
      await deployment.publish(papers, flags);
      const before = await deployment.settled(["ingest", "clusterer"]);
      await first.kill();
      await deployment.publish([{ id: "unknown", deleted: true }], flags);
      await deployment.start("clusterer", { flags }).logged(/^Restored/);
      const after = await deployment.settled(["ingest", "clusterer"]);
      expect(after.clusters).toEqual({ ...before.clusters, papers: 90, waiting: 0, rebuilds: 0 });
    });
  });
});
