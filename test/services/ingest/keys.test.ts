import { describe, expect, it } from "vitest";
import { open, read as readFiles } from "../../../pipeline/index.js";
import { scratchFile, scratchFolder } from "../../support/scratch.js";
import { papersOf } from "./read.js";

const entry = (title: string, label: string, doi = "") =>
  `@misc{Lune2021, author = {Lune, A.}, title = {${title}}, labels = {${label}}, doi = {${doi}}}\n`;
const QUARKS = entry("Heavy quark diffusion in a gluon plasma", "Physics");
const BEETLES = entry("Gene flow between alpine beetles", "Biology");
const ids = async (text: string) => (await papersOf(text)).map(({ id }) => id);

describe("within one read", () => {
  it("the first paper keeps a key, and others take a spare id that never changes", async () => {
    expect(await ids(QUARKS + BEETLES + QUARKS.replace("Heavy", "{HEAVY}") + BEETLES)).toEqual([
      "Lune2021",
      "Lune2021~87195ee6",
      "Lune2021",
      "Lune2021~87195ee6",
    ]);
  });

  it("DOIs tell papers apart where both have one", async () => {
    const distinct = async (...entries: string[]) => new Set(await ids(entries.join(""))).size;
    expect(
      await distinct(entry("Editorial", "A", "10.5555/1"), entry("Editorial", "A", "10.5555/2")),
    ).toBe(2);
    expect(
      await distinct(entry("Silt", "A", "10.5555/a"), entry("Sand", "A", "doi:10.5555/A")),
    ).toBe(1);
  });
});

// These were printed by release 0.1.0, which read less of each record than is read now.
it.each([
  ["TY  - JOUR\nTI  - Silt\nAU  - Lune A.\nKW  - a; b\nKW  - c\nER  - \n", "0cd55d079241e4dbe7b9"],
  ["@misc{, title = {Silt}, author = {Lune, A; Tamm, P}}", "a9afd651701125305c03"],
  [
    "Title,Authors,Journal,Booktitle,Published Year\nSilt,Tamm PK,,Deltas,2020\n",
    "5ea82f5256ee3550e670",
  ],
  ["Title Primary,Abstract,Pub Year\nSilt,It settles.,2020\n", "020fc54810aef20665b1"],
])("a paper without an id keeps the one that it was stored under: %j", async (text, id) => {
  expect(await ids(text)).toEqual([id]);
});

describe("in a state", () => {
  async function withState(work: (state: ReturnType<typeof helpers>) => Promise<void>) {
    const sorter = await open({ state: scratchFolder() });
    await work(helpers(sorter)).finally(() => sorter.close());
  }
  const helpers = (sorter: Awaited<ReturnType<typeof open>>) => ({
    sorter,
    learn: (text: string) => sorter.learn(readFiles(scratchFile("in", text), { onNotice() {} })),
    labels: async () => (await sorter.status()).labels,
  });

  it("libraries learned one after another keep all their papers, each once", () =>
    withState(async ({ learn, labels }) => {
      for (const text of [QUARKS, BEETLES, BEETLES + QUARKS, QUARKS + BEETLES, BEETLES])
        await learn(text);
      expect(await labels()).toEqual({ Physics: 1, Biology: 1 });
    }));

  it.each([
    '{"title":"Silt","keywords":["papersort:Geo","mud"],"labels":["B"]}',
    "Title,Keywords,Label\nSilt,papersort:Geo; mud,B\n",
    "TY  - JOUR\nTI  - Silt\nKW  - papersort:Geo\nKW  - mud\nC1  - B\nER  - \n",
    "@misc{, title = {Silt}, keywords = {papersort:Geo, mud}, labels = {B}}",
  ])("a paper that release 0.1.0 stored with a keyword like ours is found: %j", (text) =>
    withState(async ({ sorter, labels }) => {
      await sorter.learn([{ id: "af5916a6e9935c68c58e", title: "Silt", labels: ["A"] }]);
      const labelColumn = text.startsWith("TY") ? "C1" : undefined;
      await sorter.learn(readFiles(scratchFile("in", text), { labelColumn }));
      expect(await labels()).toEqual({ B: 1 });
    }),
  );

  it("a corrected title replaces its paper", () =>
    withState(async ({ learn, labels }) => {
      await learn(QUARKS.replace("quark", "qaurk"));
      await learn(QUARKS);
      expect(await labels()).toEqual({ Physics: 1 });
    }));

  it.each(["Gene flow between alpine beetles", "Heavy quark diffusion in a gluon plasma, part II"])(
    "a key that was stored for the last of its papers still means that one: %s",
    (title) =>
      withState(async ({ sorter, learn, labels }) => {
        await sorter.learn([{ id: "Lune2021", title, authors: ["Lune, A."], labels: ["Biology"] }]);
        for (const _ of [1, 2]) await learn(QUARKS + entry(title, "Biology"));
        expect(await labels()).toEqual({ Physics: 1, Biology: 1 });
        await sorter.forget(["Lune2021"]);
        expect(await labels()).toEqual({ Physics: 1 });
      }),
  );

  it("papers that were stored as one, without their titles, come apart", () =>
    withState(async ({ sorter, learn, labels }) => {
      await sorter.learn([{ abstract: "None.", labels: ["B"] }]);
      await learn("Title Primary,Abstract,Label\nSilt,None.,A\nQuarks,None.,B\n");
      expect(await labels()).toEqual({ A: 1, B: 1 });
    }));

  it("a record that was stored without its DOI is not counted again", () =>
    withState(async ({ sorter, learn, labels }) => {
      await sorter.learn([{ authors: ["Lune, Ada"], labels: ["A"] }]);
      await learn(
        '{"doi":"10.5555/1","titles":[{"title":"Silt"}],"creators":[{"name":"Lune, Ada"}],"label":"A"}',
      );
      expect(await labels()).toEqual({ A: 1 });
    }));
});
