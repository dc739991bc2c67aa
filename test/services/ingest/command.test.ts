import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { papersort, succeed } from "../../support/cli.js";
import { jsonLines, scratchFile, scratchFolder } from "../../support/scratch.js";
import { madeFile } from "./read.js";
import { PAPERS } from "./samples.js";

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

it("keeps two libraries that both count from 1, in one command or in two", async () => {
  const library = (title: string) =>
    scratchFile("library.ris", `TY  - JOUR\nID  - 1\nTI  - ${title}\nLB  - A\nER  - \n`);
  const [a, b] = [library("Quark masses"), library("Alpine beetles")];
  const learn = (state: string, ...files: string[]) =>
    papersort(["learn", ...files, "--label-column", "LB", "--jobs", "2", "--state", state]);
  const [together, apart] = [scratchFolder(), scratchFolder()];
  await learn(together, a, b);
  await learn(apart, a);
  expect((await learn(apart, b)).stderr).toContain("key~code");
  const { papers, model } = await status(together);
  expect(papers).toBe(2);
  expect(await status(apart)).toMatchObject({ papers, model });
});

it("reads a workbook into JSON Lines and CSV that read the same again", async () => {
  const book = scratchFile("book", madeFile("papers.xlsx"));
  const { stdout, stderr } = await papersort(["read", book]);
  expect(stdout).toBe(jsonLines(PAPERS));
  expect(stderr).toMatch(/Only the sheet "Papers".*--sheet/);
  const input = `${stdout}{"id":"14","authors":["García Márquez, Gabriel José"]}\n{"id":"11","deleted":true}\n`;
  const table = await succeed(["read", "--format", "csv"], { input });
  expect(await succeed(["read"], { input: table })).toBe(input);
});

it("says when most papers have no title", async () => {
  const input = jsonLines([{ heading: "Silt", authors: ["Ada Lune"] }]);
  expect((await papersort(["read"], { input })).stderr).toMatch(
    /1 of 1 .* no title.*--title-column/,
  );
});

it("loads no container's library for plain input", async () => {
  const hook = `data:text/javascript,export const resolve = (name, context, next) => {
    if (/saxes|hyparquet|fzstd|xxhash|yauzl/.test(name)) throw new Error(name); return next(name, context); };`;
  const preload = scratchFile(
    "preload.mjs",
    `import { createRequire, register } from "node:module";
    register(${JSON.stringify(hook)});
    const { cache } = createRequire(import.meta.url);
    process.on("exit", () => { if (Object.keys(cache).some((it) => it.includes("saxes"))) process.exitCode = 9; });`,
  );
  const env = { NODE_OPTIONS: `--import=${preload}` };
  expect((await papersort(["read"], { input: "Silt\n", env })).code).toBe(0);
  expect((await papersort(["read"], { input: "<dblp><book/></dblp>", env })).code).toBe(9);
});
