import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { evaluate, open } from "../../pipeline/index.js";
import { readDeclaredLabels } from "../../pipeline/reading/declared-labels.js";
import { papersort, succeed } from "../support/cli.js";
import { SAMPLE_FILE, samplePapers } from "../support/papers.js";
import { jsonLines, scratchFile, scratchFolder } from "../support/scratch.js";
import { learned, newState, statusOf } from "../support/state.js";

const QUARKS = "Quark masses from lattice QCD";
const COURTS = "The supreme court and the law of contracts";
const fileOf = (records) => scratchFile("papers.jsonl", jsonLines(records));
const labelOf = async (title, ...args) =>
  JSON.parse(await succeed(["classify", "--title", title, ...args])).label;

describe("reading labels", () => {
  const genetics = "Biochemistry, Genetics";
  const described = [{ label: genetics, description: "genes" }, { label: "Law" }];
  const names = [{ label: genetics }, { label: "Law" }];
  const csv = `\ufeffDescription,Label\r\ngenes,"${genetics}"\r\n,Law\r\n`;

  test.each([
    ["labels.csv", csv, described],
    ["labels.csv", `Our scheme\n\n${csv.slice(1)}`, described],
    ["labels.csv.gz", gzipSync(csv), described],
    ["labels.tsv", `label\tdescription\nLaw\t\n${genetics}\tgenes\n`, described],
    ["labels.txt", `${genetics}\n\nlaw\n Law \n`, names],
    ["labels.csv", `label\nLaw\n"${genetics}"\n`, names],
  ])("from %s", async (name, content, expected) => {
    expect(await readDeclaredLabels(scratchFile(name, content))).toEqual(expected);
  });

  test.each([
    ["Music, Law", ["Law", "Music"]],
    ["cs.LG", ["cs.LG"]],
    ["AI/ML,", ["AI/ML"]],
  ])("from the list %s", async (text, expected) => {
    expect((await readDeclaredLabels(text)).map(({ label }) => label)).toEqual(expected);
  });

  test.each(["labels.tsv", "labels.tvs", "LABELS.CSV", "schemes/ours", "a,b.csv"])(
    "takes %s for a file that is missing",
    (text) => expect(readDeclaredLabels(text)).rejects.toThrow(`There is no file ${text}`),
  );

  test.each([
    ["code,text\nA,first\n", /has no column "label"/],
    ['{"title": "A paper"}\n', /has no column "label"/],
    ["label,description\n", /lists no labels/],
    ["label,description\nA,one\n,two\n", /labels\.csv:3 has no name/],
    [`A\n${"x".repeat(501)}\n`, /labels\.csv:2 is longer than the limit/],
  ])("refuses the file %#", (content, message) =>
    expect(readDeclaredLabels(scratchFile("labels.csv", content))).rejects.toThrow(message),
  );

  test("refuses more than a model may have", async () => {
    const many = Array.from({ length: 100_001 }, (_, i) => `L${i}`);
    const failure = { code: "limit" };
    await expect(open({ model: "fields", labels: many })).rejects.toMatchObject(failure);
    const file = scratchFile("many.txt", `label\n${many.join("\n")}`);
    await expect(readDeclaredLabels(file)).rejects.toMatchObject(failure);
  });
});

describe("--labels", () => {
  test("classifies without a state, makes none, and warns of a name that means nothing", async () => {
    const cwd = scratchFolder();
    const args = ["classify", "--title", QUARKS, "--labels", "Law,Physics,Zzqxv"];
    const { stdout, stderr } = await papersort(args, { cwd });
    expect(JSON.parse(stdout).label).toBe("Physics");
    expect(stderr).toMatch(/^Warning: no word is known of 1 label \("Zzqxv"\)[^\n]*\n$/);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test("are a model that a state remembers and saves, and that classify only borrows", async () => {
    const state = await learned("--labels", "Music,Physics");
    const before = await statusOf(state);
    expect(before).toMatchObject({ papers: 0, labels: { Music: 0, Physics: 0 } });
    const model = join(scratchFolder(), "names.model");
    await succeed(["save", model, "--state", state]);
    expect(await labelOf(QUARKS, "--model", model)).toBe("Physics");
    expect(await labelOf(COURTS, "--model", model, "--labels", "Law")).toBe("Law");
    expect(await labelOf(COURTS, "--state", state, "--labels", "Law")).toBe("Law");
    expect(await statusOf(state)).toEqual(before);
  });

  test("are refused without meaning, before any setting is fixed", async () => {
    const state = newState();
    const args = ["learn", "--state", state, "--labels", "A,B", "--without", "meaning"];
    expect(await papersort(args)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/known by their meaning/),
    });
    expect((await statusOf(state)).settings.without).toEqual([]);
  });

  test("need no training papers to be evaluated", async () => {
    const labels = [...new Set(samplePapers.map((paper) => paper.labels[0]))];
    const report = join(scratchFolder(), "report.html");
    const args = ["evaluate", "--test", SAMPLE_FILE, "--labels", labels.join(), "--json"];
    const evaluation = JSON.parse(await succeed([...args, "--report", report]));
    expect(evaluation).toMatchObject({ train: 0, overlap: { unseenLabel: 0 } });
    expect(evaluation.results[0].accuracy).toBeGreaterThan(0.6);
    expect(existsSync(report)).toBe(true);
    expect(await evaluate([], { test: SAMPLE_FILE, labels })).toEqual(evaluation);
  });
});

describe("--from", () => {
  const law = ["Contract law", "Criminal courts", "Tort liability"].map((title, i) => ({
    id: `L${i}`,
    title,
    labels: ["Law"],
  }));

  test("is offered at a first lesson, and only then", async () => {
    const state = newState();
    const args = ["run", fileOf(law), "--state", state];
    expect((await papersort(args)).stderr).toMatch(/in place of the starter's;.* --from fields/);
    const late = await papersort([...args, "--from", "fields"]);
    expect(late).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/learned papers already/),
    });
    expect((await papersort(args)).stderr).not.toMatch(/starter/);
  });

  test("corrects in any order, and forgets back to the starter", async () => {
    const mistaken = { ...law[0], labels: ["Physics"] };
    const [state, corrected] = await Promise.all([
      learned(fileOf(law), "--from", "fields"),
      learned(fileOf([mistaken, ...law.toReversed()]), "--from", "fields"),
    ]);
    const status = await statusOf(state);
    expect(status).toMatchObject({ from: { name: "fields" }, labels: { Law: 3 } });
    expect(await statusOf(corrected)).toEqual(status);
    expect(await labelOf(QUARKS, "--state", state, "--from", "fields")).toBe("Physics");

    await succeed(["forget", "L0", "L1", "L2", "--state", state]);
    const starter = await (await open({ model: "fields" })).status();
    expect(await statusOf(state)).toMatchObject(starter);
  });

  test("takes the settings of a model that evaluate saved, and agrees with evaluate", async () => {
    const [base, top] = ["base", "top"].map((name) => join(scratchFolder(), name));
    const common = ["--test", SAMPLE_FILE, "--method", "blend", "--save"];
    await succeed(["evaluate", SAMPLE_FILE, "--without", "pair", ...common, base]);
    await succeed(["evaluate", fileOf(law), "--from", base, ...common, top]);
    const { from, ...status } = await statusOf(await learned(fileOf(law), "--from", base));
    expect(from.papers).toBe(200);
    expect(status.settings.without).toEqual(["pair"]);
    expect(status).toMatchObject(await (await open({ model: top })).status());
  });
});

test("a label that comes or goes is fitted before the next answer", async () => {
  const sorter = await open({ state: newState() });
  await sorter.learn([0, 1].flatMap((i) => samplePapers.map((it) => ({ ...it, id: it.id + i }))));
  await sorter.status();
  for (const record of [{ title: COURTS, labels: ["Law"] }, { deleted: true }]) {
    await sorter.learn([{ id: "L", ...record }]);
    const { model } = await sorter.classify({ title: COURTS });
    expect(model).toBe((await sorter.status()).model);
  }
  await sorter.close();
});
