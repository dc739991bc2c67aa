import { describe, expect, test } from "vitest";
import { clusterScores } from "../../../analysis/cluster-scores.js";
import { PRESET_SETTINGS } from "../../../services/clusterer/settings.js";
import { readReport } from "../../../services/clusterer/stream/clusterer.js";
import { describeWithData } from "../../support/data.js";
import {
  grouping,
  inventedTitles,
  labelledTitles,
  latestEvents,
  SUBJECTS,
} from "../../support/titles.js";
import { referenceVectors } from "./published.js";
import { batchEvents, open, paper, papers, rebuilt, retraction } from "./stream-support.js";

describe("placing", () => {
  test("a title joins the topic of its subject at once, and a stranger opens a new one", async () => {
    const { clusterer, events } = await rebuilt();
    const known = latestEvents(events.splice(0));
    await clusterer.add([
      paper("near", "gene1 gene5 common2"),
      paper("far", "Medieval tapestry weaving"),
      paper("follower", "Tapestry weaving in Flanders"),
    ]);
    const [near, far, follower] = events;
    expect(near.topic).toBe(known.get(papers.find(({ label }) => label === "gene").id).topic);
    expect([...known.values()].map(({ topic }) => topic)).not.toContain(far.topic);
    expect(follower.topic).toBe(far.topic);
    expect(follower.words.slice(0, 2)).toEqual(["tapestry", "weaving"]);
  });

  test("a title joins a topic with which it shares only meaning", async () => {
    const titles = ["Tumour chemotherapy", "Cancer treatment", "Cancer drugs", "Carcinoma therapy"];
    const { clusterer, events } = await rebuilt([
      ...papers,
      ...titles.map((title) => paper(title, title)),
    ]);
    const { topic } = latestEvents(events).get("Cancer drugs");
    await clusterer.add([paper("new", "Oncology")]);
    expect(events.at(-1)).toMatchObject({ id: "new", topic });
  });

  test("with their number given, no more topics open, and a new number makes a rebuild due", async () => {
    const { clusterer, ...stream } = await rebuilt(papers, { settings: { topics: 4 } });
    await clusterer.add([paper("far", "Medieval tapestry weaving")]);
    expect((await clusterer.report()).topicCount).toBe(4);
    await clusterer.close();
    const reopened = (await open({ ...stream, settings: { topics: 9 } })).clusterer;
    await reopened.finish();
    expect((await reopened.report()).topicCount).toBe(9);
  });

  test("its group is its DRV among the papers held, through corrections and retractions", async () => {
    const { clusterer, events } = await open();
    const held = new Map();
    for (const [i, { title }] of papers.slice(0, 80).entries()) {
      const id = `p${i % 50}`;
      held.delete(id);
      if (i % 7 === 6) {
        await clusterer.add([retraction(id)]);
        continue;
      }
      await clusterer.add([paper(id, title)]);
      const expected = referenceVectors([...held.set(id, title).values()], PRESET_SETTINGS.topics);
      expect(events.at(-1).group).toBe(expected.at(-1).name);
    }
  });

  test("a correction moves its paper, and a repeat does not", async () => {
    const { clusterer, events } = await rebuilt();
    const known = latestEvents(events.splice(0));
    const other = papers.find(({ label }) => label !== papers[0].label);
    await clusterer.add([papers[0], paper("p0", other.title)]);
    expect(events.map(({ topic }) => topic)).toEqual(
      ["p0", other.id].map((id) => known.get(id).topic),
    );
    expect((await clusterer.report()).papers).toBe(papers.length);
  });

  test("a retracted title is no longer shown as central", async () => {
    const { clusterer } = await rebuilt();
    const [largest] = (await clusterer.report()).topics;
    await clusterer.add([retraction(largest.paper)]);
    const after = (await clusterer.report()).topics.find(({ topic }) => topic === largest.topic);
    expect(after).toMatchObject({ size: largest.size - 1, title: null });
  });

  test("a reopened state places as the open one would", async () => {
    const later = inventedTitles(100, [...SUBJECTS, "comet"], "q");
    const [kept, closed] = [await rebuilt(), await rebuilt()];
    await closed.clusterer.close();
    await kept.clusterer.add(later);
    await (await open(closed)).clusterer.add(later);
    expect(closed.events).toEqual(kept.events);
  });

  test("titles without words stay alone under ids that last", async () => {
    const { clusterer, events } = await rebuilt([paper("a", ""), paper("b", "of the"), ...papers]);
    const [a, b] = events;
    await clusterer.add([retraction("p1")]);
    await clusterer.rebuild();
    expect(events.filter(({ id }) => id.length === 1)).toEqual([a, b]);
    expect(a.topic).not.toBe(b.topic);
  });
});

test("a topic lists its papers page by page, and strays are listed as other", async () => {
  const { clusterer, events } = await rebuilt();
  await clusterer.add([paper("far", "Medieval tapestry weaving"), paper("empty", "")]);
  const { topics, strays } = await clusterer.report();
  const [{ topic }] = topics;
  const all = await clusterer.papersOf(topic);
  const held = [...latestEvents(events).values()].filter((event) => event.topic === topic);
  const idsOf = (list) => list.map(({ id }) => id).sort();
  expect(idsOf(all)).toEqual(idsOf(held));
  expect(await clusterer.papersOf(topic, { after: all[9].id, limit: 5 })).toEqual(
    all.slice(10, 15),
  );
  expect(idsOf(await clusterer.papersOf("other"))).toEqual(["empty", "far"]);
  expect(strays).toEqual({ papers: 2, topics: 1 });
  expect(topics.at(-1).name).toBe("Medieval tapestry weaving");
  expect(await clusterer.papersOf("0")).toEqual([]);
});

describe("backfill", () => {
  test("its titles wait for the rebuild, which gives each one event", async () => {
    const { clusterer, events } = await open();
    await clusterer.add(papers, "backfill");
    expect([events.length, (await clusterer.report()).waiting]).toEqual([0, papers.length]);
    await clusterer.rebuild();
    await clusterer.add(papers, "backfill");
    await clusterer.rebuild();
    expect(events.map(({ lane }) => lane)).toEqual(papers.map(() => "backfill"));
  });

  test.each([
    ["live", "backfill"],
    ["backfill", "live"],
  ])("never undoes a live record, with %s first", async (...lanes) => {
    const live = [paper("p0", "Medieval tapestry weaving"), retraction("p1")];
    const { clusterer, events } = await open();
    for (const lane of lanes) await clusterer.add(lane === "live" ? live : papers, lane);
    await clusterer.rebuild();
    expect(grouping(events)).toEqual(grouping(await batchEvents([...papers, ...live])));
  });
});

test("a subject that takes off is emerging, and steady ones are not", async () => {
  const { clusterer, folder } = await rebuilt(inventedTitles(2000, SUBJECTS));
  expect((await clusterer.report()).emerging).toEqual([]);
  await clusterer.add(inventedTitles(400, [...SUBJECTS, "comet"], "q"));
  await clusterer.rebuild();
  const { emerging } = await readReport(folder);
  expect(emerging.map(({ words }) => words[0].replace(/\d+/, ""))).toEqual(["comet"]);
  expect(emerging[0].recent).toBe(emerging[0].size);
  expect(emerging[0].growth).toBeGreaterThan(10);
});

test("only the latest arrivals are recent, however many came", async () => {
  const { clusterer } = await open();
  const many = (count, title) => Array.from({ length: count }, (_, i) => paper(title + i, title));
  await clusterer.add(many(15_000, "quark"));
  await clusterer.add(many(6000, "comet"));
  await clusterer.add([retraction("quark0"), retraction("comet5999")]);
  const { topics } = await clusterer.report();
  expect(topics.map(({ size, recent }) => [size, recent])).toEqual([
    [14_999, 0],
    [5999, 4199],
  ]);
});

describeWithData("after learning four fifths, placing stays within 0.03 of the batch AMI", () => {
  test.each(["tweet.tsv", "googlenews.tsv", "stackoverflow.tsv"])("of %s", async (name) => {
    const rows = labelledTitles(name);
    const learned = Math.floor(rows.length * 0.8);
    const { clusterer, events } = await open();
    await clusterer.add(rows.slice(0, learned), "backfill");
    await clusterer.rebuild();
    await clusterer.add(rows.slice(learned));
    const ami = (all) => {
      const latest = latestEvents(all);
      const topics = rows.map(({ id }) => latest.get(id).topic);
      return clusterScores(
        rows.map(({ label }) => label),
        topics,
      ).ami;
    };
    expect(ami(events)).toBeGreaterThan(ami(await batchEvents(rows)) - 0.03);
  });
});
