import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Projection } from "../../services/ingest/features/projection.js";
import { papersort, succeed } from "../support/cli.js";
import { featuresOf, SAMPLE_FILE, samplePapers } from "../support/papers.js";
import { jsonLines, scratchFile, scratchFolder } from "../support/scratch.js";
import { titled } from "./support.js";

function parse(text: string) {
  return text
    .trimEnd()
    .split("\n")
    .map((line) => {
      const [label, ...cells] = line.split(" ");
      const pairs = cells.map((cell) => cell.split(":").map(Number));
      return { label, indices: pairs.map(([index]) => index), values: pairs.map(([, x]) => x) };
    });
}

async function exported(papers, ...flags) {
  return parse(await succeed(["export", ...flags], { input: jsonLines(papers) }));
}

const ascending = (values) => values.toSorted((a, b) => a - b);

describe("export", () => {
  it.each([
    [[], 2 ** 20],
    [["--hash-bits", "8"], 2 ** 8],
    [["--hash-bits", "32"], 2 ** 30],
  ])("with %j numbers indices from 1 to %d, strictly ascending", async (flags, most) => {
    const rows = parse(await succeed(["export", SAMPLE_FILE, ...flags]));
    expect(rows).toHaveLength(samplePapers.length);
    for (const { indices } of rows) expect(indices).toEqual(ascending([...new Set(indices)]));
    const all = rows.flatMap(({ indices }) => indices);
    expect(Math.min(...all)).toBeGreaterThanOrEqual(1);
    expect(Math.max(...all)).toBeLessThanOrEqual(most);
    expect(Math.max(...all)).toBeGreaterThan(most * 0.9);
  });

  it("gives each kind the article's weight, once a paper", async () => {
    const paper = { title: "Quark quark", authors: ["Ann Lee", "Bo Kim"], venue: "X 1" };
    const [{ label, values }] = await exported([paper]);
    expect(label).toBe("0");
    expect(ascending(values).filter((value) => value > 0.1)).toEqual([0.2, 0.2, 0.2, 0.3, 0.5]);
  });

  it("counts words, and takes IDF from the training file", async () => {
    const test = [{ title: "Quark gluon", abstract: "A quark" }];
    const words = ["--features", "words", "--weighting"];
    expect(ascending((await exported(test, ...words, "tf"))[0].values)).toEqual([1, 2]);

    const train = scratchFile("train", jsonLines(titled(["quark", "P"], ["gene", "B"])));
    const [{ values }] = await exported(test, ...words, "tfidf", "--idf-from", train);
    const raw = [Math.log(3 / 1) + 1, 2 * (Math.log(3 / 2) + 1)];
    expect(ascending(values)).toEqual(raw.map((x) => expect.closeTo(x / Math.hypot(...raw), 5)));
  });

  it("projects to the very coordinates that ingest does", async () => {
    const papers = samplePapers.slice(0, 20);
    const rows = await exported(papers, "--project", "50", "--project-density", "2");
    for (const [i, { indices, values }] of rows.entries()) {
      const sums = new Projection(50, 2).project(featuresOf(papers[i]).features);
      expect(indices).toEqual(ascending([...sums.keys()]).map((dimension) => dimension + 1));
      expect(values).toEqual(indices.map((index) => expect.closeTo(sums.get(index - 1), 4)));
    }
  });

  it("keeps label numbers from one export to the next", async () => {
    const output = join(scratchFolder(), "v.svm");
    const run = async (papers) => {
      await succeed(["export", "-o", output], { input: jsonLines(papers) });
      return parse(readFileSync(output, "utf8")).map(({ label }) => label);
    };
    expect(await run(titled(["quark", "Physics"], ["gene", "Life science"]))).toEqual(["2", "1"]);
    expect(await run(titled(["oil", "Art"], ["gluon", "PHYSICS"]))).toEqual(["3", "2"]);
    expect(readFileSync(`${output}.labels`, "utf8")).toBe("1\tLife science\n2\tPhysics\n3\tArt\n");
  });

  it.each(["--labels", "--output"])(
    "leaves alone a file that %s names by mistake",
    async (flag) => {
      const content = jsonLines(titled(["quark", "Physics"]));
      const file = scratchFile("papers.jsonl", content);
      const source = flag === "--output" ? file : SAMPLE_FILE;
      const { code, stderr } = await papersort(["export", source, flag, file]);
      expect(code).not.toBe(0);
      expect(stderr).toContain(`give ${flag} another file`);
      expect(readFileSync(file, "utf8")).toBe(content);
    },
  );

  it("keeps the earlier vectors when every record is rejected", async () => {
    const output = scratchFile("v.svm", "1 1:1\n");
    const { code } = await papersort(["export", "-o", output], { input: '{"title": [}\n' });
    expect(code).toBe(1);
    expect(readFileSync(output, "utf8")).toBe("1 1:1\n");
  });
});
