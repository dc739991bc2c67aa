import type { Worker } from "node:worker_threads";
import { afterEach, expect, test, vi } from "vitest";
import { Engine } from "../../pipeline/engine/engine.js";
import { Fitter } from "../../pipeline/engine/fitter.js";
import { processInput } from "../../pipeline/engine/streams.js";
import { open } from "../../pipeline/index.js";
import { fitBlend } from "../../services/trainer/fit/fit-blend.js";
import { meaningTable } from "../../shared/model/meaning/table.js";
import { featuresOf, samplePapers } from "../support/papers.js";
import { scratchFile } from "../support/scratch.js";
import { newState } from "../support/state.js";

// Only this thread's copy is watched. Worker threads load the built one.
vi.mock("../../services/trainer/fit/fit-blend.js", { spy: true });
vi.mock("../../shared/model/meaning/table.js", { spy: true });
afterEach(() => vi.restoreAllMocks());

const fileOf = (papers) =>
  scratchFile("papers.jsonl", papers.map((paper) => JSON.stringify(paper)).join("\n"));

async function run(state: string, paths: string[]) {
  return Engine.use({ state }, {}, async (engine) => {
    const events = [];
    for await (const { items } of processInput(engine, { paths, read: {} })) {
      events.push(...items.map(({ event }) => event));
    }
    return events;
  });
}

async function learned(papers) {
  const state = newState();
  return Engine.use({ state }, {}, async (engine) => {
    await engine.learn(papers.map(featuresOf));
    return { state, model: (await engine.status()).model };
  });
}

test("thirty files of one paper cost one fit, as one file of thirty does", async () => {
  const { state } = await learned(samplePapers.slice(30));
  const fit = vi.spyOn(Fitter.prototype, "fit");
  const events = await run(
    state,
    samplePapers.slice(0, 30).map((paper) => fileOf([paper])),
  );
  expect(fit).toHaveBeenCalledTimes(1);
  // Each file is labelled with the counts of all before it.
  expect(new Set(events.map((event) => event.model)).size).toBe(30);
});

test("a file after a large one is labelled by the model that `learn` makes", async () => {
  const train = samplePapers.slice(0, 150);
  const events = await run(newState(), [fileOf(train), fileOf([{ title: "Quark masses" }])]);
  expect(events.at(-1).model).toBe((await learned(train)).model);
});

test("answers do not depend on how the records arrive", async () => {
  const records = samplePapers.slice(0, 120).map(featuresOf);
  const inPartsOf = (size: number) =>
    Engine.use({ state: newState() }, {}, async (engine) => {
      const calls = [];
      for (let at = 0; at < records.length; at += size)
        calls.push(engine.process(records.slice(at, at + size)));
      return (await Promise.all(calls)).flatMap(({ answers }) => answers);
    });
  expect(await inPartsOf(7)).toEqual(await inPartsOf(120));
});

test("the fit runs in a thread, whose death is an error that the next call gets over", async () => {
  const { model } = await learned(samplePapers);
  vi.mocked(fitBlend).mockClear();
  const sorter = await open({ state: newState() });
  await sorter.learn(samplePapers);
  process.once("worker", (thread: Worker) => void thread.terminate());
  await expect(sorter.status()).rejects.toMatchObject({ code: "unavailable" });
  expect((await sorter.status()).model).toBe(model);
  await sorter.close();
  expect(fitBlend).not.toHaveBeenCalled();
});

test("an aborted fit keeps the old weights, and is made again", async () => {
  const engine = await Engine.open({ state: newState() });
  await engine.learn(samplePapers.map(featuresOf));
  const { weights } = engine.state.model;
  const stop = new AbortController();
  process.once("worker", () => stop.abort());
  expect((await engine.state.refresh("exact", stop.signal)).weights).toBe(weights);
  expect((await engine.state.refresh("exact")).weights).not.toEqual(weights);
  await engine.close();
});

test("a command that cannot read the meaning table stops before it stores anything", async () => {
  const state = newState();
  vi.mocked(meaningTable).mockImplementationOnce(() => {
    throw new Error("no table");
  });
  const learn = (engine) => engine.learn(samplePapers.map(featuresOf));
  await expect(Engine.use({ state }, {}, learn)).rejects.toThrow("no table");
  expect((await Engine.use({ state }, {}, (engine) => engine.status())).papers).toBe(0);
});
