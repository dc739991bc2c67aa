import { cpSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { succeed } from "../support/cli.js";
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

test("a model file of version 1 labels as it did", async () => {
  const model = fixture("model-1.model");
  expect(await succeed(["classify", fixture("unseen.jsonl"), "--model", model])).toBe(events);
});
