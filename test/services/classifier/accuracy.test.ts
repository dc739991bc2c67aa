import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { succeed } from "../../support/cli.js";
import { dataFile, describeWithData } from "../../support/data.js";
import { jsonLines, parseJsonLines, scratchFile } from "../../support/scratch.js";
import { learned } from "../../support/state.js";
import { LAW_TITLES } from "./law-titles.js";

async function evaluate(corpus, ending, ...flags) {
  const files = [
    dataFile(`${corpus}/train.${ending}`),
    "--test",
    dataFile(`${corpus}/test.${ending}`),
  ];
  const output = await succeed([
    "evaluate",
    ...files,
    "--method",
    "blend,paper",
    "--json",
    ...flags,
  ]);
  const [blend, paper] = JSON.parse(output).results;
  return { blend, paper };
}

async function accuracyOf(file, ...flags) {
  const events = parseJsonLines(await succeed(["classify", file, ...flags]));
  return events.filter(({ label, given }) => label === given).length / events.length;
}

function headOf(name) {
  const lines = gunzipSync(readFileSync(dataFile(`${name}.jsonl.gz`)))
    .toString()
    .split("\n", 5000);
  return lines.map((line) => JSON.parse(line));
}

const fileOf = (papers) => scratchFile("papers.jsonl", jsonLines(papers));

function expectNear(value, published) {
  expect(Math.abs(value - published)).toBeLessThanOrEqual(0.015);
}

describeWithData("accuracy on real papers", () => {
  test("arXiv's disciplines", async () => {
    const { blend, paper } = await evaluate("arxiv", "jsonl.gz");
    expect(blend.accuracy).toBeGreaterThanOrEqual(0.922);
    expect(blend.macroF1).toBeGreaterThanOrEqual(0.82);
    expect(blend.ece).toBeLessThanOrEqual(0.02);
    expectNear(paper.accuracy, 0.872);
  });

  test("arXiv's disciplines without abstracts", async () => {
    const { blend } = await evaluate("arxiv", "jsonl.gz", "--without", "abstract");
    expect(blend.accuracy).toBeGreaterThanOrEqual(0.903);
  });

  test("arXiv's 144 categories", async () => {
    const { blend, paper } = await evaluate("arxiv", "jsonl.gz", "--taxonomy", "raw");
    expect(blend.accuracy).toBeGreaterThanOrEqual(0.725);
    expect(blend.ece).toBeLessThanOrEqual(0.03);
    expectNear(paper.accuracy, 0.616);
  });

  test("OpenAlex's fields", async () => {
    const { blend, paper } = await evaluate("openalex", "jsonl.gz");
    expect(blend.accuracy).toBeGreaterThanOrEqual(0.73);
    expect(blend.ece).toBeLessThanOrEqual(0.03);
    expectNear(paper.accuracy, 0.647);
  });

  test("five conferences, from titles alone", async () => {
    const { blend, paper } = await evaluate("conferences", "csv", "--label-column", "Conference");
    expect(blend.accuracy).toBeGreaterThanOrEqual(0.83);
    expectNear(paper.accuracy, 0.729);
  });

  test.each([
    ["disciplines", "arxiv", 0.922],
    ["fields", "openalex", 0.745],
  ])("the starter model %s is within 0.015 of a full one", async (model, corpus, full) => {
    expectNear(await accuracyOf(dataFile(`${corpus}/test.jsonl.gz`), "--model", model), full);
  });

  test("the starter model disciplines, on bare titles", async () => {
    const titles = headOf("arxiv/test").map(({ title, categories }) => ({
      title,
      labels: [categories.split(" ")[0]],
    }));
    const flags = ["--model", "disciplines", "--taxonomy", "disciplines"];
    expect(await accuracyOf(fileOf(titles), ...flags)).toBeGreaterThanOrEqual(0.85);
  });

  test("a new label on top of a starter costs little, and is soon learned", async () => {
    const file = dataFile("openalex/test.jsonl.gz");
    const state = await learned(fileOf(LAW_TITLES.slice(0, 1)), "--from", "fields");
    const cost =
      (await accuracyOf(file, "--model", "fields")) - (await accuracyOf(file, "--state", state));
    expect(cost).toBeLessThan(0.005);
    expect(await accuracyOf(fileOf(LAW_TITLES.slice(0, 1)), "--state", state)).toBe(1);
    await succeed(["learn", fileOf(LAW_TITLES.slice(0, 3)), "--state", state]);
    expect(await accuracyOf(fileOf(LAW_TITLES.slice(0, 3)), "--state", state)).toBe(1);
    await succeed(["learn", fileOf(LAW_TITLES.slice(0, 20)), "--state", state]);
    expect(await accuracyOf(fileOf(LAW_TITLES.slice(20)), "--state", state)).toBeGreaterThan(0.5);
  });

  test.each([
    ["msc", [], 0.545, 0.525, 0.41],
    ["arxiv", ["--taxonomy", "raw"], 0.81, 0.87, 0.69],
    ["openalex", [], 0.885, 0.88, 0.71],
  ])("sets of labels on %s", async (corpus, flags, precision, ndcg, f1) => {
    const files = [
      dataFile(`${corpus}/train.jsonl.gz`),
      "--test",
      fileOf(headOf(`${corpus}/test`)),
    ];
    const args = ["evaluate", ...files, "--multi-label", "--method", "blend", "--json", ...flags];
    const [blend] = JSON.parse(await succeed(args)).results;
    expect(blend.precisionAt1).toBeGreaterThanOrEqual(precision);
    expect(blend.ndcgAt5).toBeGreaterThanOrEqual(ndcg);
    expect(blend.microF1).toBeGreaterThanOrEqual(f1);
    if (corpus !== "msc") return;
    expect(blend.levels[0].accuracy).toBeGreaterThanOrEqual(0.82);
    for (const { accuracy, confidence } of blend.levels) {
      expect(Math.abs(confidence - accuracy)).toBeLessThanOrEqual(0.03);
    }
  });

  test("OpenAlex's topics by their descriptions alone", async () => {
    const labels = ["--labels", dataFile("labels/openalex-topics.tsv.gz")];
    const output = await succeed(["classify", dataFile("more/topics-test.jsonl.gz"), ...labels]);
    const events = parseJsonLines(output);
    const right = events.filter(({ path, given }) => given.startsWith(`${path?.[1].label} > `));
    expect(right.length / events.length).toBeGreaterThanOrEqual(0.5);
  });
});
