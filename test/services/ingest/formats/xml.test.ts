import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { papersOf, read } from "../read.js";

const article = (title: string) => `<article key="k"><title>${title}</title></article>\n`;

it("reads PubMed's abstracts in parts, its books and its deletions", async () => {
  const { outcomes } = await read(`<PubmedArticleSet>
<PubmedArticle><MedlineCitation><PMID>1</PMID><Article><ArticleTitle>Gout</ArticleTitle>
<Abstract><AbstractText Label="AIM">To count.</AbstractText><AbstractText>CO<sub>2</sub> &lt; 3</AbstractText></Abstract>
<AuthorList><Author><LastName>Lune</LastName><ForeName>Ada</ForeName><Initials>A</Initials></Author></AuthorList></Article>
<MeshHeadingList><MeshHeading><DescriptorName>Toes</DescriptorName></MeshHeading></MeshHeadingList></MedlineCitation></PubmedArticle>
<PubmedBookArticle><BookDocument><PMID>2</PMID><Book><BookTitle>Reviews</BookTitle></Book><ArticleTitle>Mumps</ArticleTitle></BookDocument></PubmedBookArticle>
<DeleteCitation><PMID>3</PMID><PMID>4</PMID></DeleteCitation></PubmedArticleSet>`);
  const gout = {
    id: "1",
    abstract: "AIM: To count. CO2 < 3",
    authors: ["Lune, Ada"],
    keywords: ["Toes"],
  };
  expect(outcomes).toMatchObject([
    { line: 2, paper: gout },
    { line: 6, paper: { id: "2", title: "Mumps", venue: "Reviews" } },
    { type: "retraction", id: "3" },
    { type: "retraction", id: "4" },
  ]);
});

it.each([
  `<feed><title>Query</title><entry><id>http://arxiv.org/abs/0704.0001v2</id><title>Sparse\n graphs</title><summary>Few edges.</summary>
<author><name>Ada Lune</name></author><arxiv:journal_ref>Acta 7 (2008)</arxiv:journal_ref><category term="cs.DM"/><arxiv:primary_category term="math.CO"/></entry></feed>`,
  `<OAI-PMH><record><header><identifier>oai:arXiv.org:0704.0001</identifier></header><metadata><arXiv><title>Sparse graphs</title><abstract>Few edges.</abstract>
<authors><author><keyname>Lune</keyname><forenames>Ada</forenames></author></authors><journal-ref>Acta 7</journal-ref><categories>math.CO cs.DM</categories></arXiv></metadata></record></OAI-PMH>`,
  `<OAI-PMH><record><metadata><arXivRaw><id>0704.0001</id><title>Sparse graphs</title><abstract>Few edges.</abstract>
<authors>Ada Lune</authors><journal-ref>Acta 7</journal-ref><categories>math.CO cs.DM</categories></arXivRaw></metadata></record></OAI-PMH>`,
])("reads arXiv's XML as it reads its JSON: %#", async (text) => {
  expect(await papersOf(text)).toEqual([
    {
      id: "0704.0001",
      title: "Sparse graphs",
      abstract: "Few edges.",
      authors: ["Ada Lune"],
      venue: "Acta",
      year: 2007,
      labels: ["Mathematics"],
    },
  ]);
  expect((await papersOf(text, { taxonomy: "raw" }))[0]!.labels).toEqual(["math.CO"]);
});

it("retracts what a repository has deleted", async () => {
  const text =
    '<OAI-PMH><record><header status="deleted"><identifier>a</identifier></header></record></OAI-PMH>';
  expect((await read(text)).outcomes).toMatchObject([{ type: "retraction", id: "a" }]);
});

it("rejects a broken record alone, and says when the file is cut short", async () => {
  const deep = "<i>".repeat(2000);
  const records = [
    article("<b>open"),
    '<article key="k"><title>Cut\n',
    article(deep),
    article("R&D\x0b"),
  ];
  const { outcomes, error } = await read(`<dblp>\n${records.join("")}`);
  expect(outcomes).toMatchObject([
    { type: "reject", line: 2 },
    { type: "reject", line: 3 },
    { reason: expect.stringContaining("limit") },
    { paper: { title: "R&D" } },
  ]);
  expect(error?.message).toContain("cut short");
});

it("reads the encoding that the file declares", async () => {
  const text = `<?xml version="1.0" encoding="windows-1251"?><dblp>${article("Теория")}</dblp>`;
  expect(await papersOf(iconv.encode(text, "windows-1251"))).toMatchObject([{ title: "Теория" }]);
});

it.each(['<!ENTITY a "ha"><!ENTITY b "&a;&a;">', '<!ENTITY b SYSTEM "notes.txt">'])(
  "refuses the entities %s",
  async (entities) => {
    const { outcomes, error } = await read(
      `<!DOCTYPE dblp [${entities}]><dblp>${article("&b;")}</dblp>`,
    );
    expect(outcomes).toEqual([]);
    expect(error?.message).toContain("entities");
  },
);

it("refuses a record of endless elements, and endless text around records", async () => {
  const { rejects } = await read(`<dblp>${article("<i/>".repeat(300_000))}</dblp>`);
  expect(rejects[0]?.reason).toContain("limit");
  const spaces = Array(40).fill(gzipSync(" ".repeat(2 ** 20)));
  expect((await read(Buffer.concat([gzipSync("<dblp><a>"), ...spaces]))).error?.code).toBe("limit");
});
