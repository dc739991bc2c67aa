import { describe, expect, onTestFinished, test, vi } from "vitest";
import { clusterScores } from "../../../analysis/cluster-scores.js";
import { ClusterJob } from "../../../pipeline/clusters/batch.js";
import { PRESET_SETTINGS } from "../../../services/clusterer/settings.js";
import { takeIn } from "../../../services/clusterer/stream/arrivals.js";
import { ClusterState } from "../../../services/clusterer/stream/cluster-state.js";
import { Clusterer, readReport } from "../../../services/clusterer/stream/clusterer.js";
import { matchTopics } from "../../../services/clusterer/stream/match-topics.js";
import { adoptEvents } from "../../../services/clusterer/stream/restore.js";
import { describeWithData } from "../../support/data.js";
import { scratchFolder } from "../../support/scratch.js";
import {
  grouping,
  inventedTitles,
  labelledTitles,
  latestEvents,
  SUBJECTS,
} from "../../support/titles.js";
import { referenceVectors } from "./published.js";

const papers = inventedTitles(900, SUBJECTS);
const paper = (id, title) => ({ type: "paper", id, title });
const retraction = (id) => ({ type: "retraction", id });

async function open({ folder = scratchFolder(), events = [], onPublish, ...options } = {}) {
  const publish = async (batch) => {
    await onPublish?.(batch);
    events.push(...batch.map(({ event, lane }) => ({ ...event, lane })));
  };
  const clusterer = await Clusterer.open(folder, { rebuildsItself: false, publish, ...options });
  onTestFinished(() => clusterer.close());
  return { clusterer, events, folder };
}

async function rebuilt(records = papers, options = {}) {
  const stream = await open(options);
  await stream.clusterer.add(records);
  await stream.clusterer.rebuild();
  return stream;
}

async function batchEvents(records, sample = 1_000_000) {
  const events = [];
  const job = new ClusterJob(PRESET_SETTINGS.topics, sample, (titles) => {
    events.push(...titles.map(({ event }) => event));
  });
  await job.add(records);
  await job.run({}).finally(() => job.close());
  return events;
}

function sizesOf(events) {
  const sizes = {};
  for (const { topic, group } of latestEvents(events).values()) {
    if (group !== "") sizes[topic] = (sizes[topic] ?? 0) + 1;
  }
  return sizes;
}

const reportedSizes = ({ topics }) => Object.fromEntries(topics.map((t) => [t.topic, t.size]));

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

describe.each([
  ["all titles fit the sample", 1_000_000],
  ["most titles are outside the sample", 300],
])("a rebuild, when %s,", (_, sample) => {
  const settings = { sample };
  const changes = [
    ...inventedTitles(200, [...SUBJECTS, "comet"], "q"),
    ...inventedTitles(50, SUBJECTS),
    ...papers.slice(100, 400).map(({ id }) => retraction(id)),
    paper("odd", "Medieval tapestry weaving"),
    paper("empty", ""),
  ];
  const expected = async () => grouping(await batchEvents([...papers, ...changes], sample));

  test("equals the batch result, keeps ids, and tells only of papers that moved", async () => {
    const { clusterer, events } = await rebuilt(papers, { settings });
    await clusterer.add(changes);
    const before = latestEvents(events);
    const told = events.length;
    await clusterer.rebuild();
    expect(grouping(events)).toEqual(await expected());

    const moves = events.slice(told).map((now) => ({ now, was: before.get(now.id) }));
    expect(
      moves.filter(({ now, was }) => now.topic === was.topic && now.group === was.group),
    ).toEqual([]);
    const untouched = moves.filter(({ now }) => /^p[5-8]\d\d$/.test(now.id));
    expect(untouched.filter(({ now, was }) => now.topic !== was.topic)).toEqual([]);
    expect(sizesOf(events)).toMatchObject(reportedSizes(await clusterer.report()));
  });

  test("lets titles be placed between all of its steps", async () => {
    const waiting = [...changes];
    const added = [];
    let isRebuilding = false;
    const onPublish = () => {
      if (isRebuilding && waiting.length > 0) added.push(clusterer.add(waiting.splice(0, 40)));
    };
    const { clusterer, events } = await open({ settings, onPublish });
    await clusterer.add(papers);
    isRebuilding = true;
    await clusterer.rebuild();
    while (added.length > 0) await added.shift();
    expect(sizesOf(events)).toMatchObject(reportedSizes(await clusterer.report()));
    await clusterer.rebuild();
    expect(grouping(events)).toEqual(await expected());
  });

  test("whose events cannot be published is made good after reopening", async () => {
    const { clusterer, ...stream } = await rebuilt(papers, { settings });
    await clusterer.add(changes);
    await clusterer.close();
    const onPublish = (batch) => batch.length > 0 && Promise.reject(new Error("no room"));
    const failing = (await open({ ...stream, onPublish })).clusterer;
    await expect(failing.rebuild()).rejects.toThrow("no room");
    await expect(failing.add(papers)).rejects.toThrow("no room");
    await failing.close();
    await (await open(stream)).clusterer.finish();
    expect(grouping(stream.events)).toEqual(await expected());
  });
});

test("a rebuild that is stopped between two steps gives the rest of its events later", async () => {
  const many = inventedTitles(4500, SUBJECTS);
  const stop = new AbortController();
  const first = await open({ onPublish: (batch) => batch.length > 0 && stop.abort() });
  await first.clusterer.add(many, "backfill");
  await expect(first.clusterer.rebuild({ signal: stop.signal })).rejects.toThrow("cancelled");
  expect((await first.clusterer.report()).waiting).toBeGreaterThan(2000);
  await first.clusterer.close();
  await (await open(first)).clusterer.rebuild();
  expect(first.events.length).toBe(many.length);
  expect(grouping(first.events)).toEqual(grouping(await batchEvents(many)));
});

test("the sample follows the corpus as it grows and shrinks", async () => {
  const { clusterer, events } = await rebuilt(papers.slice(0, 400), { settings: { sample: 300 } });
  const records = papers.slice(0, 400);
  const arrivals = inventedTitles(150, ["comet", "gene"], "q");
  for (const more of [arrivals, papers.slice(0, 200).map(({ id }) => retraction(id))]) {
    records.push(...more);
    await clusterer.add(more);
    await clusterer.rebuild();
    expect(grouping(events)).toEqual(grouping(await batchEvents(records, 300)));
  }
});

test("a state restored from titles and events rebuilds without moving a paper", async () => {
  const lone = Array.from({ length: 20 }, (_, i) => paper(`lone${i}`, `singular${i}`));
  const records = [...papers, ...lone, paper("empty", "")];
  const settings = { sample: 300 };
  const { events } = await rebuilt(records, { settings });
  const folder = scratchFolder();
  const state = await ClusterState.open(folder);
  await takeIn(state, records, "live", false);
  await state.commit();
  await adoptEvents(
    state,
    events.map((event) => ({ lane: "live", event })),
  );
  await state.commit();
  await state.store.close();
  const restored = await open({ folder, settings });
  await restored.clusterer.rebuild();
  expect([restored.events, (await restored.clusterer.report()).rebuilds]).toEqual([[], 1]);
});

test("rebuilds come by themselves as the corpus grows by a quarter", async () => {
  const { clusterer, events } = await open({ rebuildsItself: true });
  const rebuilds = async () => (await clusterer.report()).rebuilds;
  await clusterer.add(papers.slice(0, 600));
  await expect.poll(rebuilds, { timeout: 60_000 }).toBe(1);
  await clusterer.add(papers.slice(600, 749));
  expect(clusterer.isRebuilding).toBe(false);
  await clusterer.add([papers[749]]);
  await vi.waitUntil(async () => (await rebuilds()) === 2, { timeout: 60_000 });
  expect(grouping(events)).toEqual(grouping(await batchEvents(papers.slice(0, 750))));
});

test("the larger part of a split topic keeps its id, and stragglers pass on none", () => {
  const runs = (...pairs) => pairs.flatMap(([value, count]) => Array(count).fill(value));
  const before = runs([7, 30], [8, 20], [9, 40], [undefined, 5]);
  const after = runs([0, 10], [1, 20], [2, 19], [3, 1], [2, 21], [3, 19], [4, 5]);
  expect(matchTopics(before, Int32Array.from(after))).toEqual(
    new Map([
      [1, 7],
      [2, 9],
    ]),
  );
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
