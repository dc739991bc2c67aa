import { expect, test } from "vitest";
import { open } from "../../pipeline/index.js";
import { succeed } from "../support/cli.js";
import { SAMPLE_FILE, samplePapers } from "../support/papers.js";
import { learned, newState, statusOf } from "../support/state.js";

const title = "Quark masses from lattice QCD";

test("the library learns and labels as the command does", async () => {
  const [state, commandState] = [newState(), await learned(SAMPLE_FILE)];
  const sorter = await open({ state });
  expect(await sorter.learn(samplePapers.values())).toMatchObject({ learned: 200, rejected: 0 });
  const event = await sorter.classify({ title }, { explain: true });
  await sorter.close();
  const printed = await succeed([
    "classify",
    "--title",
    title,
    "--explain",
    "--state",
    commandState,
  ]);
  expect(event).toEqual(JSON.parse(printed));
  expect(await statusOf(state)).toEqual(await statusOf(commandState));
});

test("calls may overlap, and close waits for them", async () => {
  const state = newState();
  const sorter = await open({ state });
  const calls = samplePapers.flatMap((paper) => [
    sorter.learn([paper]),
    sorter.classify({ title }),
  ]);
  await sorter.close();
  await Promise.all(calls);
  expect(await statusOf(state)).toEqual(await statusOf(await learned(SAMPLE_FILE)));
  await expect(sorter.classify({ title })).rejects.toThrow("closed");
});

test("papers from a source that has gone quiet, and then fails, are learned", async () => {
  const sorter = await open({ state: newState() });
  async function* source() {
    yield samplePapers[0];
    await expect.poll(async () => (await sorter.status()).papers, { timeout: 60_000 }).toBe(1);
    yield samplePapers[1];
    throw new Error("the source broke");
  }
  await expect(sorter.learn(source())).rejects.toThrow("the source broke");
  expect((await sorter.status()).papers).toBe(2);
  await sorter.close();
});

test("a correction and a retraction show in the next label", async () => {
  const sorter = await open({ state: newState() });
  await sorter.learn([...samplePapers, { id: "x", title: "Fresco pigments", labels: ["Art"] }]);
  const label = async () => (await sorter.classify({ title: "Fresco pigments" })).label;
  expect(await label()).toBe("Art");
  await sorter.learn([{ id: "x", title: "Fresco pigments", labels: ["History"] }]);
  expect(await label()).toBe("History");
  expect(await sorter.forget(["x", "y"])).toBe(1);
  expect(samplePapers.map(({ labels }) => labels[0])).toContain(await label());
  await sorter.close();
});

test("bad papers are reported by their place, and wrong options by their name", async () => {
  const state = newState();
  const sorter = await open({ state });
  const result = await sorter.learn([samplePapers[0], null, { title: {} }, samplePapers[1]]);
  expect(result).toMatchObject({ learned: 2, rejects: [{ index: 1 }, { index: 2 }] });
  await expect(sorter.learn(samplePapers[0])).rejects.toThrow("such as [paper]");
  await expect(sorter.classify({})).rejects.toMatchObject({ code: "input" });
  await expect(sorter.classify({ title }, { top: 0 })).rejects.toThrow('"top"');
  await expect(open({ stat: state })).rejects.toThrow('"stat"');
  await expect(open({ state })).rejects.toMatchObject({ code: "locked" });

  const reader = await open({ state, readOnly: true });
  expect((await reader.status()).papers).toBe(2);
  await expect(reader.learn([])).rejects.toThrow("read-only");
  await Promise.all([reader.close(), sorter.close()]);
});
