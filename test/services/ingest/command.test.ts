import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { papersort, succeed } from "../../support/cli.js";
import { jsonLines, scratchFile, scratchFolder } from "../../support/scratch.js";

const status = async (state: string) =>
  JSON.parse(await succeed(["status", "--json", "--state", state]));

it("learns what was whole of a gzip cut short, names the file and exits 1", async () => {
  const papers = ["a", "b", "c"].map((id) => ({ id, title: "Quarks", labels: ["Physics"] }));
  const stored = gzipSync(jsonLines(papers), { level: 0 });
  const state = scratchFolder();
  const { code, stderr } = await papersort([
    "learn",
    scratchFile("dump.gz", stored.subarray(0, -20)),
    "--state",
    state,
  ]);
  expect(code).toBe(1);
  expect(stderr).toMatch(/dump\.gz is cut short/);
  expect(await status(state)).toMatchObject({ papers: 2 });
});

it("counts one author however the name is spelled, in any format", async () => {
  const files = [
    scratchFile("a", String.raw`@misc{a, author = {Erd\H{o}s, Paul}, labels = {Maths}}`),
    scratchFile("b", 'id,authors,label\nb,"Erd\\H{o}s, Paul",Maths\nc,PAUL ERDOS,Maths\n'),
  ];
  const input = jsonLines([{ id: "d", authors: ["Paul Erdős"], labels: ["Maths"] }]);
  const state = scratchFolder();
  await succeed(["learn", ...files, "-", "--state", state], { input });
  expect(await status(state)).toMatchObject({ papers: 4, features: 1 });
});
