import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { generate } from "../../bench/generator/papers.js";
import { expectedFeatures } from "../../bench/generator/population.js";
import { FIELDS } from "../../shared/taxonomy.js";
import { succeed } from "../support/cli.js";
import { parseJsonLines, scratchFolder } from "../support/scratch.js";

const text = (options) => Buffer.concat([...generate(options)]).toString();

test("a paper depends only on the seed and its index", () => {
  const flags = ["--papers", "1500", "--from", "500", "--seed", "7"];
  const rest = execFileSync(process.execPath, ["bench/generate.js", ...flags]).toString();
  expect(text({ papers: 500, seed: 7 }) + rest).toBe(text({ papers: 2000, seed: 7 }));
  expect(text({ papers: 1, seed: 8 })).not.toBe(text({ papers: 1, seed: 7 }));
});

test("labels and abstracts are added to the same papers", () => {
  const bare = parseJsonLines(text({ papers: 1000, labelled: 0 }));
  const full = parseJsonLines(text({ papers: 1000, labelled: 0.5, abstracts: true }));
  expect(full.map(({ fos, abstract, ...rest }) => rest)).toEqual(bare);
  expect(full.every((paper) => paper.abstract.length > 400)).toBe(true);
  expect(full.filter((paper) => paper.fos).length / 1000).toBeCloseTo(0.5, 1);
});

test("papers have as many distinct features as predicted, which at full size is the article's", async () => {
  const state = ["--state", scratchFolder()];
  const input = text({ papers: 8000, labelled: 1 });
  await succeed(["learn", ...state, "--without", "abstract,bigram,stem,venue-word"], { input });
  const status = JSON.parse(await succeed(["status", ...state, "--json"]));
  expect(status.papers).toBe(8000);
  expect(Object.keys(status.labels).sort()).toEqual([...FIELDS]);
  expect(Math.abs(status.features / expectedFeatures(8000) - 1)).toBeLessThan(0.02);
  expect(Math.abs(expectedFeatures(73.5e6) / 83.3e6 - 1)).toBeLessThan(0.02);
});
