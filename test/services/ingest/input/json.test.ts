import { expect, it } from "vitest";
import { MEGABYTE } from "../../../../services/ingest/input/limits.js";
import { jsonLines } from "../../../support/scratch.js";
import { papersOf, read } from "../read.js";

const RECORDS = ["a", "b", "c"].map((id) => ({
  id,
  title: `x\u2028 ]} \\" {[ ${id}`,
  authors: [{ name: "N" }],
}));
const PAPERS = RECORDS.map((record) => ({ ...record, authors: ["N"] }));
const [A, B, C] = RECORDS.map((record) => JSON.stringify(record)) as [string, string, string];
const pretty = (value: unknown) => JSON.stringify(value, null, 2);

it.each([
  ["an array on one line", JSON.stringify(RECORDS)],
  ["a pretty array", pretty(RECORDS)],
  ["an array without indentation", pretty(RECORDS).replace(/\n +/g, "\n")],
  ["pretty objects", RECORDS.map(pretty).join("\n")],
  ["objects run together", `${A}\n${B}${C}`],
  ["lines that end in commas", `${A},\n${B},\n${C}`],
  ["comments", `// saved, today\n${pretty(RECORDS)}\n# end, at last`],
  [
    "a page to a line",
    jsonLines([{ results: RECORDS.slice(0, 2) }, { results: [] }, { data: RECORDS.slice(2) }]),
  ],
  [
    "pretty pages",
    RECORDS.map((record) => pretty({ message: { items: [record], next: "}" } })).join(""),
  ],
  ["a list of pages", JSON.stringify(RECORDS.map((record) => ({ meta: {}, results: [record] })))],
])("reads %s", async (_, text) => expect(await papersOf(text)).toEqual(PAPERS));

it("takes a paper that has a list called results as a paper", async () => {
  expect(await papersOf(pretty({ id: "a", title: "t", results: [{ title: "no" }] }))).toEqual([
    { id: "a", title: "t" },
  ]);
});

it.each([
  ["JSON Lines", (cut: string) => `${A}\n${cut}\n${C}\n`, 2],
  ["JSON Lines, at the start", (cut: string) => `${cut}\n${A}\n${C}\n`, 1],
  ["an array with commas first", (cut: string) => `[\n${A}\n,${cut}\n,${C}\n]`, 3],
  ["an array with commas last", (cut: string) => `[\n ${A},\n ${cut}\n ${C}\n]`, 3],
])("a line cut anywhere in %s is one reject", async (_, write, line) => {
  for (let length = 1; length < B.length; length++) {
    const { papers, rejects, error } = await read(write(B.slice(0, length)));
    expect({ papers, rejects, error }, B.slice(0, length)).toMatchObject({
      papers: [PAPERS[0], PAPERS[2]],
      rejects: [{ line }],
      error: undefined,
    });
  }
});

it("keeps what was whole of an array cut short, and then fails", async () => {
  const { papers, rejects, error } = await read(
    `[${A},\n${B},\n${C.slice(0, 20)}`,
    {},
    "dump.json",
  );
  expect({ papers, rejects }).toEqual({ papers: PAPERS.slice(0, 2), rejects: [] });
  expect(error?.message).toMatch(/dump\.json:3: .*cut short/);
});

it("streams a page that is one long line", async () => {
  const results = Array.from({ length: 300 }, (_, id) => ({ id, title: "x".repeat(10_000) }));
  const { papers, chunks } = await read(JSON.stringify({ meta: {}, results }));
  expect(papers).toHaveLength(300);
  expect(chunks.length).toBeGreaterThan(2);
});

it("counts lines across chunks", async () => {
  const filler = `${JSON.stringify({ title: "x".repeat(10_000) })}\n\n`;
  expect((await read(`${filler.repeat(250)}oops\n`)).rejects).toMatchObject([{ line: 501 }]);
});

it.each([
  ["size", `{"title": "${"x".repeat(16 * MEGABYTE)}"}`, "limit is 16 MB"],
  [
    "nesting",
    `{"title": "t", "x": ${"[".repeat(1000)}${"]".repeat(1000)}}`,
    "limit of 1000 levels",
  ],
])("rejects a record past the limit on %s, and goes on", async (_, record, reason) => {
  const { outcomes } = await read(`${A}\n${record}\n${C}\n`);
  expect(outcomes).toMatchObject([
    { type: "paper" },
    { line: 2, reason: expect.stringContaining(reason) },
    { type: "paper" },
  ]);
});

it.each([
  ["papers.jsonl", "no JSON here\n"],
  ["papers", "{broken\n"],
])("does not take the damaged %s for a list of titles", async (name, text) => {
  expect((await read(text, {}, name)).outcomes).toMatchObject([{ type: "reject", line: 1 }]);
});

it("reads records that come long after text that passed for titles", async () => {
  expect((await papersOf(`${"A note\n".repeat(300)}${A}\n`)).at(-1)).toEqual(PAPERS[0]);
});
