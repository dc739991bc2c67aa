import { expect, test } from "vitest";
import { succeed } from "../../support/cli.js";
import { dataFile, describeWithData } from "../../support/data.js";
import { parseJsonLines } from "../../support/scratch.js";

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
    expect(blend.accuracy).toBeGreaterThanOrEqual(0.715);
    expect(blend.ece).toBeLessThanOrEqual(0.03);
    expectNear(paper.accuracy, 0.616);
  });

  test("OpenAlex's fields", async () => {
    const { blend, paper } = await evaluate("openalex", "jsonl.gz");
    expect(blend.accuracy).toBeGreaterThanOrEqual(0.72);
    expect(blend.ece).toBeLessThanOrEqual(0.03);
    expectNear(paper.accuracy, 0.647);
  });

  test("five conferences, from titles alone", async () => {
    const { blend, paper } = await evaluate("conferences", "csv", "--label-column", "Conference");
    expect(blend.accuracy).toBeGreaterThanOrEqual(0.805);
    expectNear(paper.accuracy, 0.729);
  });

  test.each([
    ["disciplines", "arxiv", 0.922],
    ["fields", "openalex", 0.725],
  ])("the starter model %s is within 0.015 of a full one", async (model, corpus, full) => {
    const output = await succeed([
      "classify",
      dataFile(`${corpus}/test.jsonl.gz`),
      "--model",
      model,
    ]);
    const events = parseJsonLines(output);
    expectNear(events.filter(({ label, given }) => label === given).length / events.length, full);
  });
});
