import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { papersort, succeed } from "../support/cli.js";
import { samplePapers } from "../support/papers.js";
import { jsonLines, scratchFile, scratchFolder } from "../support/scratch.js";
import { learned, newState } from "../support/state.js";

const papers = samplePapers.slice(0, 50);
const known = scratchFile("known.jsonl", jsonLines(papers.slice(0, 30)));
const stranger = { ...samplePapers[60], id: papers[0].id };
const mixed = scratchFile("mixed.jsonl", jsonLines([...papers, stranger]));
const model = join(scratchFolder(), "a.model");
const svm = join(scratchFolder(), "svm.model");
let state: string;

beforeAll(async () => {
  state = await learned(known);
  await succeed(["evaluate", known, "--test", known, "--method", "svm", "--save", svm]);
  await succeed(["save", model, "--state", state]);
});

it.each([
  ["classify with a state", () => ["classify", "--state", state]],
  ["classify with a saved model", () => ["classify", "--model", model]],
  ["classify with an svm", () => ["classify", "--model", svm]],
  ["run from a saved model", () => ["run", "--state", newState(), "--from", model]],
  ["run over the same papers twice", () => ["run", "--state", newState(), known]],
])("leaves learned papers out of the accuracy of %s", async (name, args) => {
  const { stderr } = await papersort([...args(), mixed]);
  expect(stderr).toContain(
    `on the ${name.endsWith("twice") ? 51 : 21} papers that came with a label`,
  );
  expect(stderr).toContain("leaves out 30 papers that the model had already learned");
  expect(stderr).not.toContain("does not list");
});

it("gives no accuracy when every paper is learned", async () => {
  const { stderr } = await papersort(["classify", known, "--state", state]);
  expect(stderr).toContain("No accuracy is given");
  const evaluated = await papersort(["evaluate", "--test", known, "--from", model]);
  expect(evaluated).toMatchObject({ code: 0, stdout: "Learned 0 papers and tested on 0.\n" });
  expect(evaluated.stderr).toContain("30 of 30 test papers are also among");
});

it.each(["csv", "jsonl", "table"])("warns of learning its own %s", async (format) => {
  const input = await succeed(["classify", mixed, "--state", state, "--format", format]);
  const { stderr } = await papersort(["learn", "--state", newState()], { input });
  expect(stderr).toContain("stdin is papersort's own output");
});
