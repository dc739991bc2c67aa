import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { cluster, evaluate, open, PapersortError, read } from "../../pipeline/index.js";
import { succeed } from "../support/cli.js";
import { SAMPLE_FILE, samplePapers } from "../support/papers.js";
import { scratchFile } from "../support/scratch.js";
import { newState, statusOf } from "../support/state.js";

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

async function printed(...args: string[]) {
  const lines = (await succeed([...args, "--json"])).trim().split("\n");
  return lines.map((line) => JSON.parse(line));
}

const dirty = () =>
  scratchFile(
    "dirty.jsonl",
    '{"id":"a","title":"Quarks"}\n{"title":{}}\n{"id":"b","deleted":true}\n',
  );

test("a starter labels a file as the command does, and cannot learn", async () => {
  const starter = await open({ model: "fields" });
  const events = await printed("classify", SAMPLE_FILE, "--model", "fields", "--top", "2");
  expect(await all(starter.classifyAll(SAMPLE_FILE, { top: 2 }))).toEqual(events);
  expect(await all(starter.classifyAll(read(SAMPLE_FILE), { top: 2 }))).toEqual(events);
  expect((await starter.status()).model).toBe(events[0].model);
  await expect(starter.learn([])).rejects.toMatchObject({ code: "usage", options: ["state"] });
  await starter.close();
  await expect(all(starter.classifyAll(SAMPLE_FILE))).rejects.toThrow("closed");
});

test("read goes on past a bad record, and tells the listener or else warns", async () => {
  const onReject = vi.fn();
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => undefined);
  const records = [
    { id: "a", title: "Quarks" },
    { id: "b", deleted: true },
  ];
  expect(await all(read(dirty(), { onReject }))).toEqual(records);
  expect(onReject.mock.calls).toMatchObject([[{ line: 2 }]]);
  expect(warn).not.toHaveBeenCalled();
  expect(await all(read(dirty()))).toEqual(records);
  expect(warn.mock.calls[0][0]).toContain("dirty.jsonl:2");
  warn.mockRestore();
});

test("cluster gives the command's events, from a file or from papers", async () => {
  const events = await printed("cluster", SAMPLE_FILE, "--seed", "3");
  const result = await cluster(SAMPLE_FILE, { seed: 3 });
  expect(result.events).toEqual(events);
  expect(result.topics.reduce((sum, { size }) => sum + size, 0)).toBe(200);
  expect(await cluster(samplePapers, { seed: 3 })).toEqual(result);
});

test("evaluate gives what the command prints", async () => {
  const flags = ["--method", "blend,svm", "--cost", "1", "--split", "0.7", "--json"];
  const evaluation = JSON.parse(await succeed(["evaluate", SAMPLE_FILE, ...flags]));
  expect(await evaluate(SAMPLE_FILE, { method: ["blend", "svm"], cost: 1, split: 0.7 })).toEqual(
    evaluation,
  );
  const test = samplePapers.slice(150);
  expect(await evaluate(samplePapers.slice(0, 150), { test, method: "bayes" })).toMatchObject({
    train: 150,
    test: 50,
  });
});

test("backfill gives the command's state and events, and does not learn a file twice", async () => {
  const files = [SAMPLE_FILE, dirty()];
  const commandState = newState();
  const expected = await printed("backfill", ...files, "--state", commandState);
  const sorter = await open({ state: newState() });
  const [events, onReject] = [[], vi.fn()];
  const result = await sorter.backfill(files, { onEvent: (event) => events.push(event), onReject });
  expect(result).toMatchObject({ read: 203, learned: 200, rejected: 1 });
  expect(onReject).toHaveBeenCalledTimes(1);
  expect(events).toEqual(expected);
  expect(await sorter.status()).toEqual(await statusOf(commandState));
  expect(await sorter.backfill(files)).toMatchObject({ read: 0, learned: 0 });
  await sorter.close();
});

test("errors are of one class, with fields, and name options where the command names flags", async () => {
  const table = scratchFile("papers.csv", "title,field\nQuarks,Physics\n");
  const error = await all(read(table, { labelColumn: "subject" })).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(PapersortError);
  expect(error).toMatchObject({ code: "input", options: ["labelColumn"] });
  expect(error.message).not.toContain(" --");
  await expect(succeed(["cluster", table, "--label-column", "subject"])).rejects.toThrow(
    "give --label-column one of",
  );

  const state = join(newState(), "missing");
  await expect(open({ state, readOnly: true })).rejects.toMatchObject({
    code: "input",
    path: state,
  });
  expect(existsSync(state)).toBe(false);
  await expect(cluster(samplePapers[0])).rejects.toThrow("such as [paper]");
});
