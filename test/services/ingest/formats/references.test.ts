import { describe, expect, it } from "vitest";
import { papersOf, read } from "../read.js";

describe("BibTeX", () => {
  it("reads macros, braces, accents and comments", async () => {
    const text = String.raw`% @article{commented, title = {No}}
Written by someone@example.org
@String{pr = "Physical" # " Review"}
@comment{jabref-meta: databaseType:bibtex;}
@Article{erdos,
  AUTHOR = {Erd\H{o}s, Paul and {Barnes and Noble} and others},
  title = {On {R}andom \emph{Graphs}
           \& Trees}, % why not
  journal = pr # { D}, month = jan, year = 1959,
  keywords = {graph theory, colouring},
}
@inproceedings(two, title = "Sch\"on (a)", booktitle = {B}, date = {2020-01-02})`;
    expect(await papersOf(text.replaceAll("\n", "\r\n"))).toEqual([
      {
        id: "erdos",
        title: "On Random Graphs & Trees",
        authors: ["Erdos, Paul", "Barnes and Noble"],
        venue: "Physical Review D",
        keywords: ["graph theory", "colouring"],
        year: 1959,
      },
      { id: "two", title: "Schon (a)", venue: "B", year: 2020 },
    ]);
  });

  it("knows a macro in later chunks", async () => {
    const entry = `@misc{k, journal = j, note = {${"x".repeat(10_000)}}}\n`;
    const { papers, chunks } = await read(`@string{j = {Journal}}\n${entry.repeat(150)}`);
    expect(chunks.length).toBeGreaterThan(1);
    expect(papers.map(({ venue }) => venue)).toEqual(Array(150).fill("Journal"));
  });

  it("rejects a broken entry alone", async () => {
    const { outcomes } = await read(
      "@misc{a, title = {Open\n@misc{b, title {x}}\n@misc{c, title = {Fine}}",
    );
    expect(outcomes).toMatchObject([
      { type: "reject", line: 1 },
      { type: "reject", line: 2 },
      { paper: { id: "c" } },
    ]);
  });

  it("refuses macros that double without end", async () => {
    const doubling = "@string{a = a # a}\n".repeat(60);
    const { rejects, papers } = await read(`@string{a = {ha}}\n${doubling}@misc{k, title = a}`);
    expect(rejects[0]?.reason).toContain("limit");
    expect(papers[0]?.title).toHaveLength(4096);
  });
});

describe("RIS", () => {
  it("reads lines that run on, and the text that a provider puts first", async () => {
    const text =
      "Provider: A Press\n\nTY  - JOUR\nT1  - River\n  deltas\nA1  - Tharp, Marie\nKW  - silt\nsand, wet\nDO  - 10.1/x\nER  -";
    expect(await papersOf(text)).toEqual([
      {
        id: "10.1/x",
        title: "River deltas",
        authors: ["Tharp, Marie"],
        keywords: ["silt", "sand, wet"],
      },
    ]);
  });

  it("rejects a reference without its end alone", async () => {
    const { outcomes } = await read("TY  - JOUR\nTI  - Cut\nTY  - JOUR\nTI  - Whole\nER  - \n");
    expect(outcomes).toMatchObject([
      { type: "reject", line: 1 },
      { line: 3, paper: { title: "Whole" } },
    ]);
  });
});

describe("a list of titles", () => {
  it.each([
    [["[Treatment of gout]", "{Sparse} graphs"]],
    [["Cats, dogs", "Salt, pepper", "War, peace"]],
    [["Quarks", "Title, abstract, and keywords", "Gluons"]],
    [["One", "Two", "Three", "Abstract", "Five"]],
    [['"Quoted" start', "1,2-dioxin in soil", "Plain"]],
  ])("is not taken for another format: %j", async (titles) => {
    expect((await papersOf(titles.join("\n"))).map(({ title }) => title)).toEqual(titles);
  });
});
