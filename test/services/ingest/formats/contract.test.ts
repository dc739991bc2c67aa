import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { readRecord } from "../../../../services/ingest/formats/record.js";
import { dataFile, describeWithData } from "../../../support/data.js";
import { papersOf, readPaths, zipOf } from "../read.js";
import { PAPERS, SAMPLES } from "../samples.js";

const SAVED: Record<string, (text: string) => string | Uint8Array> = {
  "no final newline": (text) => text.trimEnd(),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "CR alone": (text) => text.replaceAll("\n", "\r"),
  "blank lines": (text) => `\n${text.replaceAll("\n", "\n \n")}`,
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => iconv.encode(`\ufeff${text}`, "utf-16le"),
  "UTF-16 without a mark": (text) => iconv.encode(text, "utf-16be"),
  "UTF-32": (text) => iconv.encode(`\ufeff${text}`, "utf-32le"),
  "Windows-1252": (text) => iconv.encode(text, "windows-1252"),
  "a Markdown fence": (text) => `\`\`\`text\n${text}\`\`\`\n`,
  "gzip in two members": (text) =>
    Buffer.concat([gzipSync(text.slice(0, 50)), gzipSync(text.slice(50))]),
  zip: (text) => zipOf({ "a.txt": text }),
};

describe.each(Object.entries(SAMPLES))("%s", (_, { text, options, lacks = [] }) => {
  const held = (paper: object) =>
    Object.fromEntries(Object.entries(paper).filter(([field]) => !lacks.includes(field)));

  it("gives its papers, and nothing that they did not hold", async () => {
    const expected = PAPERS.map((paper) => ({ id: expect.any(String), ...held(paper) }));
    expect(await papersOf(text, options)).toStrictEqual(expected);
  });

  it("gives papers that read the same again in our own shape", async () => {
    for (const paper of await papersOf(text, options)) {
      expect(readRecord(paper, {})).toStrictEqual({ type: "paper", paper });
    }
  });

  it("reads the same however it was saved", async () => {
    const clean = await papersOf(text, options);
    for (const [way, save] of Object.entries(SAVED)) {
      expect(await papersOf(save(text), options), way).toEqual(clean);
    }
  });

  it("reads two files joined by cat as it reads both", async () => {
    const clean = await papersOf(text, options);
    expect(await papersOf(`\ufeff${text}\ufeff${text}`, options)).toEqual([...clean, ...clean]);
  });

  it("takes --id-prefix", async () => {
    const ids = (await papersOf(text, options)).map(({ id }) => `x:${id}`);
    expect((await papersOf(text, { ...options, idPrefix: "x:" })).map(({ id }) => id)).toEqual(ids);
  });
});

describeWithData("real dumps", () => {
  it.each([
    ["oag-v1.txt", 1000, 542],
    ["oag-v2.txt", 22, 0],
    ["oag-v2.1.txt", 1, 1],
    ["dblp-v12.json", 276, 272],
    ["arxiv-kaggle.jsonl", 200, 200],
    ["openalex-2021.jsonl", 50, 50],
    ["openalex-2023.jsonl", 307, 307],
    ["openalex-api-page.json", 50, 50],
    ["s2orc.jsonl", 1000, 953],
    ["s2ag.jsonl", 100, 38],
    ["crossref-api-page.json", 100, 0],
  ])("%s gives %i papers, %i of them labelled", async (name, count, labelled) => {
    const { outcomes, papers, error } = await readPaths([dataFile(`formats/${name}`)]);
    expect(error).toBeUndefined();
    expect(outcomes).toHaveLength(count);
    expect(new Set(papers.map(({ id }) => id)).size).toBe(count);
    expect(papers.filter(({ labels }) => labels)).toHaveLength(labelled);
    for (const paper of papers) expect(readRecord(paper, {})).toEqual({ type: "paper", paper });
  });

  it("--lang en keeps OAG's English papers and those of no stated language", async () => {
    const { papers } = await readPaths([dataFile("formats/oag-v1.txt")], { lang: "en" });
    expect(papers.filter(({ labels }) => labels)).toHaveLength(356 + 93);
  });

  it("reads every row of unquoted TSV with stray quotes", async () => {
    const { papers } = await readPaths([dataFile("clustering/stackoverflow.tsv")]);
    expect(papers.map(({ id }) => Number(id))).toEqual(
      Array.from({ length: 20_000 }, (_, i) => i + 1),
    );
  });
});
