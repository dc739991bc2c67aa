import { readdirSync, readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { Featurizer } from "../../../../services/ingest/features/featurizer.js";
import { respellNames } from "../../../../services/ingest/formats/names.js";
import { reconcileSettings } from "../../../../shared/settings.js";
import { dataFile, describeWithData } from "../../../support/data.js";
import { jsonLines } from "../../../support/scratch.js";
import { papersOf, read, readPaths } from "../read.js";

const titlesOf = async (text: string | Buffer) => (await papersOf(text)).map(({ title }) => title);

describe("BibTeX as tools write it", () => {
  const after = "\n@misc{z, title = {Last}}\n";

  it.each([
    "@book_section{k,\n title = {Silt}\n}",
    "@Journal Article{k,\n title = {Silt}\n}",
    "@conference-paper\n{k,\n title = {Silt}\n}",
    '@misc{M{\\"u}ller, title = {Silt}}',
    "@misc{https://example.org/?id=7,\n title = {Silt}}",
    "@misc{k,\n funding_text\u00a01={A},\n Early Access Date = {{JAN}},\n title = {Silt}\n}",
    "@misc{k,\n note = {one { too many},\n title = {Silt}\n}",
    "@misc{k,\n note = {one } too many},\n title = {Silt}\n}",
    "@misc{k,\n month = 3 May,\n url = https://example.org/a=b#c,\n title = {Silt}\n}",
    "@misc{k,\n title = {Silt},\n stray words,\n file = {a{b},\n}",
  ])("reads %j", async (entry) => {
    expect(await titlesOf(entry + after)).toEqual(["Silt", "Last"]);
  });

  it.each([
    "article{k,\n title = {Silt}\n}",
    "@article k,\n title = {Silt}\n}",
    "@misc{k,\n title = {Silt},\n author = {Open { brace},\n year = 2020\n}",
    "@misc{k,\n title = {Silt},\n note = {cut short}",
    "@misc{k, title = {Silt}, note = {a {b}} @misc{l, title = {Sand}}",
  ])("rejects %j, and takes it for no comment", async (entry) => {
    const { outcomes } = await read(`${after}${entry}${after}`);
    expect(outcomes.map(({ type }) => type)).toEqual(["paper", "reject", "paper"]);
  });

  it.each([
    ["Lune, A; Tamm, P", ["Lune, A", "Tamm, P"]],
    ["Lune A. and Tamm PK", ["Lune, A.", "Tamm, P.K."]],
    ["Ada Lune, Piet Tamm, Ines Voss", ["Ada Lune", "Piet Tamm", "Ines Voss"]],
    ["Lune, Jr., Ada and {Salt, Pepper, Inc.}", ["Lune, Jr., Ada", "Salt, Pepper, Inc."]],
  ])("splits the authors %j", async (list, authors) => {
    expect(await papersOf(`@misc{k, author = {${list}}}`)).toEqual([{ id: "k", authors }]);
  });
});

describe("tagged text", () => {
  it.each([
    ["a bare ER", "TY  - GEN\nTI  - One\nER\nTY  - GEN\nTI  - Two\nER"],
    [
      "tags after ER",
      "1.\nTY  - GEN\nT1  - One\nER  -\nNL  - J\n\n2.\nTY  - GEN\nT1  - Two\nER  -\nNL  - J",
    ],
    ["RIS without TY", "TI  - One\nER  - \nTI  - Two\nER  - \n"],
    ["Refer, which has no opening tag", "%A Lune, A\n%T One\n\n%A Tamm, P\n%T Two\n"],
    ["PubMed's tags without PMID", "AU  - Lune A\nTI  - One\n\nAU  - Tamm P\nTI  - Two\n"],
    ["PubMed's tags without blank lines", "UI  - 1\nTI  - One\nUI  - 2\nTI  - Two\n"],
    ["Ovid's indented alerts", "  <1>\n  UI  - 1\n  TI  - One\n  <2>\n  UI  - 2\n  TI  - Two\n"],
    [
      "EndNote's fields in words",
      "Reference Type:  Book\nAuthor: A\nTitle: One\nReference Type:  Book\nTitle: Two\n",
    ],
    ["tags pasted from a page", "PMID– 1\nTI\u00a0\u00a0– One\nPMID- 2\nTI  -\u00a0Two\n"],
    ["ERIC after PubMed", "PMID- 1\nTI  - One\n\nOWN - ERIC\nTI  - Two\n"],
    [
      "a tag within a line that runs on",
      "PMID- 1\nTI  - One\nAB  - a\n      PMID- 3\nPMID- 2\nTI  - Two",
    ],
    [
      "BibTeX within a note",
      "TY  - GEN\nTI  - One\nN1  - a\n@misc{k,}\nER  - \nTY  - GEN\nTI  - Two\nER  - ",
    ],
  ])("reads %s", async (_, text) => expect(await titlesOf(text)).toEqual(["One", "Two"]));

  it("takes MeSH headings where there are no keywords", async () => {
    const [paper] = await papersOf(
      "PMID- 1\nTI  - T\nMH  - *Stroke/drug therapy\nMH  - Aged, Frail\n",
    );
    expect(paper!.keywords).toEqual(["Stroke", "Aged, Frail"]);
  });

  it("is not stopped by an unknown encoding in a tag that is not read", async () => {
    const withNote = (tag: string) =>
      Buffer.from(`TY  - GEN\nTI  - One\n${tag}  - \xd2\xe5\xee\xf0\xe8\xff\nER  - \n`, "latin1");
    expect(await titlesOf(withNote("AD"))).toEqual(["One"]);
    expect((await read(withNote("AB"))).rejects[0]?.reason).toContain("encoding");
  });
});

describe("a file with content", () => {
  it.each([
    ["% Only\n% comments\n", {}],
    ["Quarks\nGluons\n", { inputFormat: "ris" }],
    ["Quarks\nGluons\n", { inputFormat: "bibtex" }],
  ])("has an outcome although it holds no entry: %j", async (text, options) => {
    expect((await read(text, options)).rejects).toMatchObject([
      { reason: expect.stringContaining("no entry") },
    ]);
  });

  it.each(["id,title\n", '{\n"results": []\n}', "<feed><title>No hits</title></feed>"])(
    "is said to list no records: %j",
    async (text) => {
      expect((await read(text)).notices).toEqual([expect.stringContaining("lists no records")]);
    },
  );

  it.each([
    ["=LDR  00000nam\n=100  1\\$aLune\n=245  10$aSilt\n", "MARC"],
    ["#*Silt\n#@Ada Lune\n#t2020\n", "AMiner"],
    ["\\bibitem{a} A. Lune, Silt.\n", "LaTeX"],
    ["<ul>\n<li>Silt</li>\n</ul>\n", "unknown kind"],
    ["XY  - Silt\nZZ  - Lune\n", "tagged text"],
    ["Title: Silt\nAuthors: Ada Lune\nSome words\n", "a line for each field"],
    ["10.5555/1\n10.5555/2\n", "list of ids"],
    ['"When","Study","Is it\nin scope?"\n"1","Silt","Yes"\n', '"Study"'],
    ["a,b,c,d,e\n1,2,3,4,5,6\n1,2,3,4,5,6,7\n", "no header"],
  ])("is no list of titles: %j", async (text, named) => {
    expect((await read(text)).error?.message).toContain(named);
    expect(await papersOf(text, { inputFormat: "titles" })).not.toEqual([]);
  });

  it.each([
    "BERT: a model\nDNA - its repair\nUS policy\nAbstract: a study\n",
    "<i>Drosophila</i> wings\nGluons\n",
    "1984\nSilt\n",
  ])("is a list of titles: %j", async (text) => {
    expect(await titlesOf(text)).toEqual(text.trim().split("\n"));
  });
});

describe("tables", () => {
  it("reads a header whose cell runs over lines", async () => {
    const text = '"Study","Is it\nin scope?"\n"Silt","Yes"\n';
    const { outcomes } = await read(text, { titleColumn: "study", labelColumn: "Is it in scope?" });
    expect(outcomes).toMatchObject([{ line: 3, paper: { title: "Silt", labels: ["Yes"] } }]);
  });

  it("reads Scopus's rows with more funding texts than its header", async () => {
    const text =
      "Title,Funding Text 1,Language of Original Document,EID\nSilt,a,b,c,English,2-s2.0-1\n";
    expect(await papersOf(text)).toEqual([{ id: "2-s2.0-1", title: "Silt", lang: "English" }]);
  });

  it.each([
    "Title,Funding Text 1,Funding Text 2,Language,EID\nSilt,a,English,2-s2.0-1\n",
    "Title,Funding Text 1,Language\nSilt,a,b,English\n",
  ])("aligns Scopus's rows after their funding: %j", async (text) => {
    expect(await papersOf(text)).toMatchObject([{ title: "Silt", lang: "English" }]);
  });

  it("takes the year of a date that lost its format", async () => {
    expect(await papersOf("Title,Date\nSilt,43831\n")).toMatchObject([{ year: 2020 }]);
  });

  it("falls back from an empty cell to the next column of its kind", async () => {
    const papers = await papersOf("Title,Journal,Booktitle\nA,J,B\nC,,D\n");
    expect(papers.map(({ venue }) => venue)).toEqual(["J", "D"]);
  });

  it("is not stopped by an open quote in a column that is not read", async () => {
    expect(await titlesOf('Title,Notes\nSilt,"a, b\n')).toEqual(["Silt"]);
  });

  it("names the likely columns that it did not read, until they are named", async () => {
    const text = "Name of title,Abstract,Lead author,Published in,Author ID\nT,A,Lune A.,V,7\n";
    const { notices, papers } = await read(text);
    expect(notices).toEqual(
      [/"Name of title".*titleColumn/, /"Lead author" holds.*authorColumn/, /venueColumn/].map(
        (it) => expect.stringMatching(it),
      ),
    );
    expect(
      await read(text, { authorColumn: "lead author", venueColumn: "Published in" }),
    ).toMatchObject({
      notices: [expect.stringContaining("titleColumn")],
      papers: [{ id: papers[0]!.id, authors: ["Lune, A."], venue: "V" }],
    });
  });
});

describe("the id's column", () => {
  it.each([
    ["id,title,doi\n1,T,d\n", "DOI"],
    [jsonLines([{ id: 1, title: "T", ids: { doi: "d" } }]), "ids.doi"],
    ["@misc{k, title = {T}, doi = {d}}", "doi"],
    ["TY  - GEN\nID  - 1\nTI  - T\nAN  - d\nER  - \n", "an"],
    ['<dblp><article key="k"><title>T</title><ee>d</ee></article></dblp>', "ee"],
  ])("is found in %j", async (text, idColumn) => {
    expect(await papersOf(text, { idColumn })).toEqual([{ id: "d", title: "T" }]);
    const { error, outcomes } = await read(text, { idColumn: "nothing" });
    expect(error?.options ?? outcomes[0]!.lacks).toEqual(["idColumn"]);
  });
});

it("labels a work without concepts from all its topics, best first", async () => {
  const topic = (name: string, field: string, subfield: string, score: number) => ({
    display_name: name,
    field: { display_name: field },
    subfield: { display_name: subfield },
    score,
  });
  const topics = [
    topic("Guilds", "Arts and Humanities", "History", 0.9),
    topic("Silt", "Energy", "", 0.95),
  ];
  const text = jsonLines([{ id: "https://openalex.org/W1", title: "T", concepts: [], topics }]);
  expect((await papersOf(text))[0]!.labels).toEqual(["Engineering", "History"]);
  expect((await papersOf(text, { taxonomy: "raw" }))[0]!.labels).toEqual(["Silt", "Guilds"]);
});

it("reads JSON with what Python and MongoDB write outside strings, and not inside them", async () => {
  const text =
    '{"title": "NumberInt(1), Infinity", "score": -Infinity, "year": NumberLong("2011")}';
  expect(await papersOf(text)).toMatchObject([{ title: "NumberInt(1), Infinity", year: 2011 }]);
});

it("gives arXiv's cross-lists as labels when several are wanted", async () => {
  const text = jsonLines([{ id: "0704.0001", title: "T", categories: "math.CO cs.DM math.PR" }]);
  const [paper] = await papersOf(text, { multiLabel: true });
  expect(paper!.labels).toEqual(["Mathematics", "Computer Science"]);
});

describe("names", () => {
  it("joins initials to the name that they were parted from", () => {
    expect(respellNames(["Lune A", "Da Tamm", "P K"])).toEqual(["Lune, A", "Da Tamm, P K"]);
  });

  const featurizer = new Featurizer(reconcileSettings(undefined, {}, ""));
  const featuresOf = (authors: string[]) => [...featurizer.extract({ id: "", authors }).features];

  it.each(["Tamm P.K.", "Tamm PK", "Tamm P K", "Tamm, PK", "Tamm,P.K.", "TAMM, PK", "Tamm P.-K."])(
    "makes %s the feature that P. K. Tamm always was",
    (name) => expect(featuresOf(respellNames([name]))).toEqual(featuresOf(["P. K. Tamm"])),
  );

  it.each([
    [["Ada Lune", "Wei LI"]],
    [["Wei WANG"]],
    [["Lune, Ada", "WANG, YU"]],
    [["Ada Lune II"]],
  ])("leaves %j alone", (names) => expect(respellNames(names)).toEqual(names));
});

describeWithData("real exports", () => {
  const folder = () => dataFile("exports");
  const papersIn = async (name: string) => (await readPaths([`${folder()}/${name}`])).papers;

  /** The papers in a file by a count that shares no code with the readers. */
  function countIn(name: string): number {
    const twin = { "baseline.xlsx": "baseline.csv" }[name] ?? name.replace(".xlsx", ".ris");
    const text = readFileSync(`${folder()}/${twin}`, "utf8");
    if (twin.endsWith(".ris")) return text.match(/^\W?(?:TY {2}|PMID)- /gm)!.length;
    const delimiter = name.endsWith(".tsv") ? "\t" : name.includes("excel") ? ";" : ",";
    const rows = parse(text, {
      delimiter,
      bom: true,
      relax_column_count: true,
      relax_quotes: true,
    });
    return rows.filter((row) => row.filter(Boolean).length > 2).length - 1;
  }

  it("are all read whole", async () => {
    const names = readdirSync(folder());
    expect(names).toHaveLength(39);
    for (const name of names) {
      const { papers, rejects, error, notices } = await readPaths([`${folder()}/${name}`]);
      expect({ rejects, error, notices }, name).toEqual({ rejects: [], notices: [] });
      const titled = papers.filter(({ title }) => title);
      expect(new Set(titled.map(({ id }) => id)).size, name).toBe(countIn(name));
    }
  });

  it.each([
    ["baseline.xlsx", "baseline.csv"],
    ["baseline_embase.xlsx", "baseline_embase.csv"],
  ])("%s reads as %s does", async (workbook, table) => {
    expect(await papersIn(workbook)).toEqual(await papersIn(table));
  });
});

it.each(["FN ", "%A ", "RT A", "Reference Type: A", "VN  - Ovid\nTI  - a", '"a\n'])(
  "comes to an end on a megabyte of spaces after %j",
  async (start) => {
    const { outcomes, error } = await read(`${start}${" ".repeat(1e6)}x\n`);
    expect(error ?? outcomes[0]).toBeDefined();
  },
);
