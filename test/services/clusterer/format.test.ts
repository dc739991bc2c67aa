import { expect, test } from "vitest";
import { Clusterer, readReport } from "../../../services/clusterer/stream/clusterer.js";
import { completeReport } from "../../../services/clusterer/stream/report.js";
import { Store } from "../../../shared/store/store.js";
import { scratchFolder } from "../../support/scratch.js";

// A version 1 state, keys in hex. Every later release must read it: add to this, never edit it.
const VERSION_1 = {
  "68": {
    version: 1,
    progress: {
      settings: { k: 2, alpha: 0.5, weighting: "tfidf", granularity: 0.1, seed: 1, sample: 500000 },
      commit: 6,
      nextTopic: 3,
      boundary: 4294967296,
      rebuilds: 1,
      rebuiltPapers: 3,
      changes: { live: 0, backfill: 1 },
      rebuiltWith: {
        k: 2,
        alpha: 0.5,
        weighting: "tfidf",
        granularity: 0.1,
        seed: 1,
        sample: 500000,
      },
    },
    totals: {
      papers: 4,
      waiting: { live: 0, backfill: 1 },
      lastArrival: 3,
      recentFrom: 0,
      recent: 2,
    },
    positions: {},
  },
  "7029cc2372656d707479": {
    lane: "live",
    title: "",
    arrival: 3,
    place: { group: "", topic: 2, alone: true },
  },
  "703c2569b261": {
    lane: "live",
    title: "Quark masses",
    arrival: 1,
    place: { group: "masses quark", topic: 1 },
  },
  "7095de7e0362": {
    lane: "live",
    title: "Heavy quark masses",
    arrival: 2,
    place: { group: "heavy masses", topic: 1 },
  },
  "70c9f8ace1676f6e65": { lane: "live" },
  "70cc8f249c6f6c64": { lane: "backfill", title: "Gene maps" },
  "7200000000000161": 1,
  "7200000000000262": 1,
  "74000000000001": {
    size: 2,
    words: ["masses", "quark", "heavy"],
    describedAt: 2,
    centre: { id: "b", title: "Heavy quark masses" },
    rank: 0,
  },
};

async function stateOf(records) {
  const folder = scratchFolder();
  const store = await Store.open(folder);
  await store.write(
    Object.entries(records).map(([key, value]) => ({
      type: "put",
      key: Buffer.from(key, "hex"),
      value: Buffer.from(JSON.stringify(value)),
    })),
  );
  await store.close();
  return folder;
}

test("a version 1 state opens whole", async () => {
  const events = [];
  const publish = (batch) => void events.push(...batch.map(({ event }) => event));
  const clusterer = await Clusterer.open(await stateOf(VERSION_1), { publish });
  await clusterer.add([{ type: "paper", id: "gone", title: "Retracted" }], "backfill");
  await clusterer.add([{ type: "paper", id: "new", title: "Quark masses again" }]);
  expect(events).toMatchObject([{ id: "new", group: "masses quark", topic: "1" }]);
  expect(await clusterer.report()).toMatchObject({
    papers: 5,
    waiting: 1,
    rebuilds: 1,
    topics: [{ topic: "1", size: 3, title: "Heavy quark masses" }],
  });
  await clusterer.close();
});

test("topics that were made without meaning have names, and are rebuilt once", async () => {
  const folder = await stateOf(VERSION_1);
  expect((await readReport(folder)).topics[0].name).toBe("Heavy quark masses");
  for (const _ of ["first", "again"]) {
    const clusterer = await Clusterer.open(folder, { publish() {} });
    await clusterer.finish();
    expect(await clusterer.report()).toMatchObject({ papers: 4, waiting: 0, rebuilds: 2 });
    await clusterer.close();
  }
});

test("a report that lacks names and strays is completed", () => {
  const topic = { topic: "1", size: 1, words: ["gene", "maps"], title: "Gene maps" };
  expect(completeReport({ topics: [topic], emerging: [topic] })).toEqual({
    strays: { papers: 1, topics: 1 },
    topics: [{ ...topic, name: "Gene maps" }],
    emerging: [{ ...topic, name: "Gene maps" }],
  });
});

test("an unknown version is refused by name", async () => {
  const folder = await stateOf({ 68: { version: 2 } });
  await expect(readReport(folder)).rejects.toThrow(/cluster state .* format version 2/);
});
