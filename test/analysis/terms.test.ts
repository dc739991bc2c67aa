import { describe, expect, it } from "vitest";
import { papersort, succeed } from "../support/cli.js";
import { jsonLines, scratchFile } from "../support/scratch.js";
import { titled } from "./support.js";

/*
 * Six papers. Chi-square is N(AD - BC)² / ((A+B)(A+C)(B+D)(C+D)).
 *
 *     label    term   A B C D
 *     Biology  gene   2 0 0 4   6 × 64 / (2·2·4·4) = 6
 *     Biology  cell   1 0 1 4   6 × 16 / (1·2·4·5) = 2.4
 *     Biology  mass   1 2 1 2   0
 *     Maths    proof  1 0 0 5   6 × 25 / (1·1·5·5) = 6
 *     Maths    field  1 1 0 4   6 × 16 / (2·1·5·4) = 2.4
 *     Physics  quark  3 0 0 3   6 × 81 / (3·3·3·3) = 6
 *     Physics  mass   2 1 1 2   6 × 9 / (3·3·3·3) = 0.6667
 *     Physics  field  1 1 2 2   0
 *     Physics  gene   0 2 3 1   6 × 36 / (2·3·3·4) = 3, but against the label
 */
const input = jsonLines([
  ...titled(
    ["The quark mass", "Physics"],
    ["Quark, quark, mass", "physics"],
    ["A quark field", "Physics"],
    ["Gene mass", "Biology"],
    ["Proof of the field", "Maths"],
  ),
  { title: "Gene", abstract: "The cell gene", labels: ["Biology"] },
]);

const terms = (...flags) => succeed(["terms", ...flags], { input });

describe("terms", () => {
  it("prints the table worked out above, then the dictionary", async () => {
    expect((await terms()).split("\n")).toEqual([
      "Biology gene:6 cell:2.4",
      "Maths proof:6 field:2.4",
      "Physics quark:6 mass:0.6667",
      "cell field gene mass proof quark",
      "",
    ]);
  });

  it("lists what a label avoids only on request", async () => {
    const { labels, dictionary } = JSON.parse(await terms("--two-sided", "--top", "2", "--json"));
    expect(labels[2].terms).toEqual([
      { term: "quark", score: 6, papers: 3 },
      { term: "gene", score: 3, papers: 0 },
    ]);
    expect(dictionary).toEqual(["field", "gene", "proof", "quark"]);
  });

  it("ranks by papers, ties by the alphabet, without rare terms and stop words", async () => {
    const saved = Buffer.from("\ufeff# not field\r\nQUARK\r\n", "utf16le");
    const flags = ["--by", "frequency", "--min-df", "2", "--stop-words", scratchFile("s", saved)];
    expect(await terms(...flags)).toBe(
      "Biology gene:2 mass:1\nMaths field:1\nPhysics mass:2 field:1\nfield gene mass\n",
    );
  });

  it("says what to do when nothing has a label", async () => {
    const { code, stderr } = await papersort(["terms"], { input: '{"title": "Quarks"}\n' });
    expect(code).toBe(1);
    expect(stderr).toContain("--label-column");
  });
});
