import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { saveState } from "../../pipeline/engine/save.js";
import { open } from "../../pipeline/index.js";
import { Store } from "../../shared/store/store.js";
import { papersort } from "../support/cli.js";
import { samplePapers } from "../support/papers.js";
import { scratchFolder } from "../support/scratch.js";
import { newState } from "../support/state.js";

const SETS = [["Art"], ["art", "Law"], ["Law"], ["Sea", "Art"], ["Sea"]];
const papers = samplePapers.slice(0, 40).map((paper, i) => ({ ...paper, labels: SETS[i % 5] }));

const as = (name, some = papers) =>
  some.map((paper) => ({
    ...paper,
    labels: paper.labels.map((it) => (/^art$/i.test(it) ? name : it)),
  }));

async function statusAfter(options, some, work?) {
  const sorter = await open({ state: newState(), ...options });
  try {
    await sorter.learn(some);
    await work?.(sorter);
    const { digest, labels, papers } = await sorter.status();
    return { digest, labels, papers };
  } finally {
    await sorter.close();
  }
}

async function modelOf(some, options = {}) {
  const [state, file] = [newState(), join(scratchFolder(), "a.model")];
  await statusAfter({ state, ...options }, some);
  await saveState(state, file, 1);
  return file;
}

it.each([
  ["Craft", false],
  ["ART", false],
  ["Law", true],
])("gives what learning it as %s gives, with sets: %s", async (name, multiLabel) => {
  const forget = (sorter) => sorter.forget(papers[1].id);
  const renamed = await statusAfter({ multiLabel }, papers, async (sorter) => {
    expect(await sorter.rename("art", name)).toMatchObject({ merged: name === "Law" });
    await forget(sorter);
  });
  expect(renamed).toEqual(await statusAfter({ multiLabel }, as(name), forget));
});

it("renames a declared label, and names the labels when there is no such one", async () => {
  const { labels } = await statusAfter({ labels: ["Art", "Law"] }, [], async (sorter) => {
    await sorter.rename("Art", "Craft");
    await expect(sorter.rename("Art", "Sea")).rejects.toThrow('give one of "Craft", "Law"');
    await expect(sorter.rename("Law", " ")).rejects.toMatchObject({ code: "usage" });
  });
  expect(labels).toEqual({ Craft: 0, Law: 0 });
});

it("moves a pretrained model's counts too, and finishes after a crash", async () => {
  const [early, late] = [papers.slice(0, 25), papers.slice(25)];
  const state = newState();
  await statusAfter({ state, from: await modelOf(early) }, late);

  const crashing = await open({ state });
  const { write } = Store.prototype;
  const spy = vi.spyOn(Store.prototype, "write").mockRejectedValue(new Error("killed"));
  spy.mockImplementationOnce(write).mockImplementationOnce(write);
  await expect(crashing.rename("Art", "Law")).rejects.toThrow("killed");
  await crashing.close().catch(() => undefined);
  spy.mockRestore();

  const wanted = await statusAfter({}, as("Law"));
  expect(await statusAfter({ state }, [], (sorter) => sorter.rename("Art", "Law"))).toEqual(wanted);
  expect(await statusAfter({ state }, [])).toEqual(wanted);
});

it("refuses to merge two labels that a pretrained paper may both have had", async () => {
  const from = await modelOf(papers, { multiLabel: true });
  const renamed = await statusAfter({ from }, [], async (sorter) => {
    await expect(sorter.rename("Art", "Law")).rejects.toThrow("may have had both");
    await sorter.rename("Art", "Craft");
  });
  expect(renamed).toEqual(await statusAfter({ multiLabel: true }, as("Craft")));
});

it("says what to do on Kafka", async () => {
  const { code, stderr } = await papersort(["rename", "Art", "Law", "--brokers", "localhost:1"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("papersort publish")]);
});
