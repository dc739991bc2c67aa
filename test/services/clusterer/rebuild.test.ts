import { describe, expect, test, vi } from "vitest";
import { takeIn } from "../../../services/clusterer/stream/arrivals.js";
import { ClusterState } from "../../../services/clusterer/stream/cluster-state.js";
import { matchTopics } from "../../../services/clusterer/stream/match-topics.js";
import { adoptEvents } from "../../../services/clusterer/stream/restore.js";
import { scratchFolder } from "../../support/scratch.js";
import { grouping, inventedTitles, latestEvents, SUBJECTS } from "../../support/titles.js";
import {
  batchEvents,
  open,
  paper,
  papers,
  rebuilt,
  reportedSizes,
  retraction,
  sizesOf,
} from "./stream-support.js";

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
