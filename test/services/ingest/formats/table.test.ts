import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { splitRow } from "../../../../services/ingest/formats/row.js";
import { tableFramer } from "../../../../services/ingest/input/framing/table.js";
import { papersOf, read } from "../read.js";

const CLEAN = [
  { id: "1", title: "Graphs, trees", labels: ["Maths"] },
  { id: "2", title: "Quarks" },
];

describe("tables as people save them", () => {
  it.each([
    ["semicolons", "id;title;label\n1;Graphs, trees;Maths\n2;Quarks;\n"],
    ["Excel's hint", "sep=:\nid:title:label\n1:Graphs, trees:Maths\n2:Quarks:\n"],
    [
      "notes above",
      'Title,My list,\nExported today,,\n,,\n ID ,TITLE,Label\n1,"Graphs, trees",Maths\n,,\n2,Quarks,\n',
    ],
    ["spaces after commas", 'id, title, label\n1, "Graphs, trees" , Maths\n2, Quarks, \n'],
    ["trailing separators", 'id,title,label\n1,"Graphs, trees",Maths,\n2,Quarks,,\n'],
    ["R and pandas", '"","id","title","label"\n0,1.0,"Graphs, trees","Maths"\n1,2.0,"Quarks",NA\n'],
  ])("%s", async (_, text) => expect(await papersOf(text)).toEqual(CLEAN));

  it.each([
    [
      "Zotero",
      'Key,Item Type,Publication Year,Author,Title,Publication Title,DOI,Abstract Note,Manual Tags\nK,x,2020,"Byron, A.; Ward, M.",T,V,d,A,a; b',
    ],
    [
      "Scopus",
      'Authors,Author(s) ID,Title,Year,Source title,DOI,Abstract,Author Keywords,Source,EID\n"Byron A., Ward M.",1;2,T,2020,V,d,A,a; b,Scopus,K',
    ],
    [
      "Web of Science",
      "PT\tAU\tTI\tSO\tDE\tID\tAB\tPY\tUT\nJ\tByron, A.; Ward, M.\tT\tV\ta; b\tPLUS\tA\t2020\tK\t",
    ],
    [
      "Web of Science in Excel",
      "Authors\tArticle Title\tSource Title\tAuthor Keywords\tAbstract\tPublication Year\tUT (Unique WOS ID)\nByron, A.; Ward, M.\tT\tV\ta; b\tA\t2020\tK",
    ],
  ])("%s", async (_, text) => {
    const authors = ["Byron, A.", "Ward, M."];
    expect(await papersOf(text)).toEqual([
      { id: "K", title: "T", abstract: "A", authors, venue: "V", keywords: ["a", "b"], year: 2020 },
    ]);
  });

  it("reads stray quotes in TSV as text, and Excel's quoting as quoting", async () => {
    const titles = ['"Open and never closed', 'a 5" disk', 'ends in one"', '"Quoted" start'];
    const rows = titles.map((title, i) => `${i}\t${title}\n`).join("");
    const papers = await papersOf(`id\ttitle\n0\t"Opens\n0\tcloses"\n${rows}9\t"two\n""lines"""\n`);
    expect(papers.map(({ title }) => title)).toEqual([
      '"Opens',
      'closes"',
      ...titles,
      'two\n"lines"',
    ]);
  });

  it("keeps the commas of a table of one column", async () => {
    expect(await papersOf("Title\nGraphs, trees\n", { labelColumn: "x" })).toMatchObject([
      { title: "Graphs, trees" },
    ]);
  });

  it("reads a retraction row", async () => {
    const { outcomes } = await read("id,title,deleted\n1,Quarks,FALSE\n1,,TRUE\n");
    expect(outcomes).toMatchObject([{ type: "paper" }, { type: "retraction", id: "1" }]);
  });

  it("reads arXiv's columns as it reads arXiv's JSON", async () => {
    const papers = await papersOf("id,title,categories\n0704.0001v2,T,math.CO cs.DM\n");
    expect(papers).toEqual([{ id: "0704.0001", title: "T", year: 2007, labels: ["Mathematics"] }]);
  });

  it("takes named columns, and never the label as a feature", async () => {
    const papers = await papersOf("id,reviewText,Journal\n1,Fits,Shoes\n", {
      titleColumn: "reviewtext",
      labelColumn: "journal",
    });
    expect(papers).toEqual([{ id: "1", title: "Fits", labels: ["Shoes"] }]);
  });

  it("rejects each bad row alone, by its line", async () => {
    const rows = [
      '1,"two\nlines",A',
      '2,"cut sho',
      '3,"fine, too",B',
      "4,un,quoted,C",
      "5,short",
      "9.0072E+15,T,D",
      "7,,E",
      "8,last,F",
    ];
    const { papers, rejects } = await read(`id,title,label\n${rows.join("\n")}`);
    expect(papers.map(({ id }) => id)).toEqual(["1", "3", "8"]);
    expect(rejects.map(({ line, reason }) => `${line} ${reason}`)).toEqual(
      [
        /^4 .*never closed/,
        /^6 .*4 cells.*quotes/,
        /^7 .*2 cells/,
        /^8 .*rounded/,
        /^9 .*no title/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it.each([
    ["Graphs,Maths\nQuarks,Physics\n", {}, /no header.*`titleColumn`.*`inputFormat` titles/],
    ["name,authors,label\nGraphs,Ada Byron,Maths\n", {}, /"name", "authors".*`titleColumn`/],
    ["Title,Conference\nGraphs,WWW\n", { labelColumn: "Conf" }, /no column "Conf".*"Conference"/],
    ["a,b\n1,2\n", { titleColumn: "c" }, /no column "c".*"a", "b"/],
    ["title\nT\n", { delimiter: "ab" }, /`delimiter`/],
    ["title\nT\n", { encoding: "klingon" }, /`encoding`/],
    ["title\nT\n", { lang: "klingonese" }, /`lang`/],
  ])("names the option that settles %j", async (text, options, message) => {
    expect((await read(text, options)).error?.message).toMatch(message);
  });

  it.each([
    ["windows-1251", "Теория графов"],
    ["windows-1250", "Całki i szeregi"],
    ["macintosh", "Gödel für alle"],
    ["shift_jis", "グラフ理論"],
    ["gbk", "图论基础"],
  ])("does not guess at %s, and reads it once named", async (encoding, title) => {
    const bytes = iconv.encode(`title,label\n${title},A\n`, encoding);
    expect((await read(bytes)).outcomes).toMatchObject([
      { reason: expect.stringContaining("option `encoding`") },
    ]);
    expect(await papersOf(bytes, { encoding })).toMatchObject([{ title }]);
  });

  it("keeps UTF-8 around a stray byte", async () => {
    const bytes = Buffer.concat([
      Buffer.from("title\nGödel"),
      Buffer.of(0x92),
      Buffer.from("s proof\n"),
    ]);
    expect(await papersOf(bytes)).toMatchObject([{ title: "Gödel’s proof" }]);
  });
});

it("splits well-formed CSV as csv-parse does", () => {
  const cell = fc.string({ unit: fc.constantFrom("a", "é", " ", ",", '"', "\n") });
  const written = fc
    .tuple(cell, fc.boolean())
    .map(([text, quote]) =>
      quote || /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text,
    );
  const table = fc.array(fc.tuple(written, written, written)).map((rows) => rows.join("\n"));
  const agrees = (text: string) => {
    const bytes = Buffer.from(text);
    const rows: string[][] = [];
    tableFramer(0x2c, 3).scan(bytes, true, (start, end) =>
      rows.push(splitRow(bytes.toString("utf8", start, end), ",").cells),
    );
    expect(rows).toEqual(parse(text).map((row: string[]) => row.map((each) => each.trim())));
  };
  fc.assert(fc.property(table, agrees), { seed: 5, numRuns: 300 });
});
