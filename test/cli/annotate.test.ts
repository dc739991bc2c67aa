import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { beforeAll, expect, it } from "vitest";
import { open } from "../../pipeline/index.js";
import { papersort, succeed } from "../support/cli.js";
import { samplePapers } from "../support/papers.js";
import { jsonLines, scratchFile } from "../support/scratch.js";
import { learned, statusOf } from "../support/state.js";

const papers = samplePapers.slice(0, 90);
const rows = papers.map(({ title, labels }, i) => [`${i}`, title, i < 60 ? labels[0] : ""]);
const catalogue = stringify([["id", "title", "label"], ...rows]);
const file = scratchFile("catalogue.csv", catalogue);
let state: string;

beforeAll(async () => {
  state = await learned(file);
});

it("writes a file that learns as the original does", async () => {
  const copy = scratchFile("copy.csv", catalogue);
  const { stderr } = await papersort([
    "annotate",
    copy,
    "--output",
    copy,
    "--with-topics",
    "--state",
    state,
  ]);
  expect(stderr).toMatch(/60 are yours and \d+ the model's/);
  const output = parse(readFileSync(copy), { from: 2 });
  expect(output.map((row) => row.slice(0, 3))).toEqual(rows);
  expect(output.every((row) => row[6] !== "")).toBe(true);
  expect((await statusOf(await learned(copy))).digest).toBe((await statusOf(state)).digest);
});

it("puts corrections first, then the file's labels, and trusts no id under another title", async () => {
  const corrections = [0, 70].map((i) => ({
    id: `${i}`,
    title: papers[i].title,
    labels: ["Lore"],
  }));
  const stranger = { id: "71", title: "Another paper", labels: ["Other"] };
  const corrected = await learned(
    file,
    scratchFile("c.jsonl", jsonLines([...corrections, stranger])),
  );
  const printed = await succeed(["annotate", file, "--state", corrected]);
  const output = parse(printed, { from: 2 }).map((row) => [row[3], row[5]]);
  expect([output[0], output[1], output[70]]).toEqual([
    ["Lore", "given"],
    [papers[1].labels[0], "given"],
    ["Lore", "given"],
  ]);
  expect(output[71][1]).not.toBe("given");

  const sorter = await open({ state: corrected });
  const { bytes, ...counts } = await sorter.annotate(file).finally(() => sorter.close());
  expect(String(bytes)).toBe(printed);
  expect(counts).toMatchObject({ read: 90, given: 61, corrected: 1, rejected: 0 });
});

it("leaves the output as it was when the input fails at its end", async () => {
  const output = scratchFile("out.json", "before");
  const cut = scratchFile("cut.json", JSON.stringify(papers).slice(0, -200));
  const { code, stderr } = await papersort(["annotate", cut, "--output", output, "--state", state]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("cut short")]);
  expect(readFileSync(output, "utf8")).toBe("before");
  expect(readdirSync(dirname(output))).toEqual(["out.json"]);
});
