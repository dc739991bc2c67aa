import { cpSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { papersort, succeed } from "../support/cli.js";
import { jsonLines, parseJsonLines, scratchFile } from "../support/scratch.js";
import { learned, newState, statusOf } from "../support/state.js";

// The fixtures were written by version 1 of each format: `learn papers.jsonl`, `forget S012`, `save`.
// Every release must read them as they are. Never write them again.
const fixture = (name) => `test/fixtures/${name}`;
const events = readFileSync(fixture("events.jsonl"), "utf8");

test("a state of version 1 opens whole, and goes on learning", async () => {
  const state = newState();
  cpSync(fixture("state-1"), state, { recursive: true });
  expect(await statusOf(state)).toMatchObject({ papers: 11, digest: "fd52b1abcd561bb2" });
  // It gains from today's blend without relearning, and so answers as a new state does.
  const fresh = await learned(fixture("papers.jsonl"));
  await succeed(["forget", "S012", "--state", fresh]);
  const classify = (folder) => succeed(["classify", fixture("unseen.jsonl"), "--state", folder]);
  expect(await classify(state)).toBe(await classify(fresh));

  await succeed(["learn", fixture("papers.jsonl"), "--state", state]);
  expect(await statusOf(state)).toEqual(await statusOf(await learned(fixture("papers.jsonl"))));
});

// By `backfill history.jsonl --clusters history-clusters.jsonl`.
test("a backfilled state of version 1 keeps its place in the file, and its topics", async () => {
  const state = newState();
  cpSync(fixture("backfilled-state-1"), state, { recursive: true });
  const history = fixture("history.jsonl");
  expect(await statusOf(state)).toMatchObject({
    digest: "c6fff0973a3be659",
    clusters: { papers: 30, topics: 21 },
  });
  const again = await papersort(["backfill", history, "--step", "learn", "--state", state]);
  expect(again.stderr).toContain("done in an earlier run");

  // A new paper under a known title goes to that title's topic.
  const [placed] = parseJsonLines(readFileSync(fixture("history-clusters.jsonl"), "utf8"));
  const { title } = parseJsonLines(readFileSync(history, "utf8")).find(
    ({ id }) => id === placed.id,
  );
  const more = scratchFile("more.jsonl", jsonLines([{ id: "new", title, labels: ["Economics"] }]));
  const clusters = scratchFile("clusters.jsonl", "");
  await succeed(["run", more, "--state", state, "--clusters", clusters]);
  expect(parseJsonLines(readFileSync(clusters, "utf8"))).toContainEqual(
    expect.objectContaining({ id: "new", group: placed.group, topic: placed.topic }),
  );
  expect(await statusOf(state)).toMatchObject({
    ...(await statusOf(await learned(history, more))),
    clusters: { papers: 31 },
  });
});

test("a model file of version 1 labels as it did", async () => {
  const model = fixture("model-1.model");
  expect(await succeed(["classify", fixture("unseen.jsonl"), "--model", model])).toBe(events);
});
