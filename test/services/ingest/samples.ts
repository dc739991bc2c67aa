import type { ReadOptions } from "../../../services/ingest/input/options.js";
import { jsonLines } from "../../support/scratch.js";

/** Invented papers that every sample below spells in its own format. */
export const PAPERS = [
  {
    id: "11",
    title: "Colouring sparse graphs",
    authors: ["Ada Byron", "René Thom"],
    venue: "Acta Café",
    year: 2021,
    labels: ["Mathematics"],
  },
  {
    id: "12",
    title: "Quarks, gluons and a naïve lattice",
    authors: ["Lise Meitner"],
    venue: "Hadron Letters",
    year: 2019,
    labels: ["Physics"],
  },
  {
    id: "13",
    title: "Parsing without a stack",
    authors: ["Grace Hopper"],
    venue: "Compilers",
    year: 1999,
    labels: ["Computer Science"],
  },
];

type Sample = { text: string; options?: ReadOptions; lacks?: string[] };
type Paper = (typeof PAPERS)[number];

const lines = (shape: (paper: Paper) => unknown) => ({ text: jsonLines(PAPERS.map(shape)) });
const each = (write: (paper: Paper) => string) => PAPERS.map(write).join("");
const named = (names: string[]) => names.map((name) => ({ name }));
const parts = (names: string[]) => names.map((name) => name.split(" "));
const CATEGORIES = { "11": "math.CO cs.DM", "12": "hep-lat", "13": "cs.PL" };

const dblp = ({ labels, ...paper }: Paper) => ({
  ...paper,
  id: Number(paper.id),
  authors: named(paper.authors),
  venue: { raw: paper.venue, id: 7 },
  fos: [
    { name: "Art", w: 0 },
    { name: "Folklore", w: 0.9 },
    { name: labels[0]!.toLowerCase(), w: 0.4 },
  ],
});

const openAlex = (paper: Paper) => ({
  id: paper.id,
  display_name: paper.title,
  title: null,
  publication_year: paper.year,
  authorships: paper.authors.map((name) => ({ author: { display_name: name } })),
  primary_location: { source: { display_name: paper.venue } },
  concepts: [{ display_name: paper.labels[0], score: 0.5 }],
  keywords: [{ display_name: paper.labels[0] }],
  is_retracted: true,
});

const crossref = (paper: Paper) => ({
  DOI: paper.id,
  title: [paper.title],
  author: parts(paper.authors).map(([given, family]) => ({ given, family })),
  "container-title": [paper.venue],
  issued: { "date-parts": [[paper.year, 7]] },
});

const TOPIC_FIELDS = {
  "11": "Mathematics",
  "12": "Physics and Astronomy",
  "13": "Computer Science",
};

const s2 = ({ id, labels, ...paper }: Paper) => ({
  ...paper,
  paperId: id,
  authors: named(paper.authors),
  fieldsOfStudy: labels,
});

const dataCite = (paper: Paper) => ({
  id: paper.id,
  type: "dois",
  attributes: {
    titles: [{ title: "Another", titleType: "AlternativeTitle" }, { title: paper.title }],
    creators: named(paper.authors),
    descriptions: [{ description: "By hand", descriptionType: "Methods" }],
    publisher: { name: paper.venue },
    publicationYear: paper.year,
  },
});

const tagged = (tag: string, values: string[]) => values.map((it) => `${tag}${it}\n`).join("");
const wrapped = (text: string, indent: number) => text.replace(" ", `\n${" ".repeat(indent)}`);
const elements = (name: string, values: string[]) =>
  values.map((value) => `<${name}>${value}</${name}>`).join("");
const unlabelled = (write: (paper: Paper) => string) => ({ text: each(write), lacks: ["labels"] });
const xml = (opening: string, write: (paper: Paper) => string, closing: string) => ({
  text: `<?xml version="1.0" encoding="UTF-8"?>\n${opening}\n${each((p) => `${write(p)}\n`)}${closing}\n`,
  lacks: ["labels"],
});

export const SAMPLES: Record<string, Sample> = {
  "own shape": lines((paper) => paper),
  arXiv: lines((paper) => ({
    id: paper.id,
    title: paper.title,
    year: paper.year,
    authors_parsed: parts(paper.authors).map(([given, family]) => [family, given, ""]),
    "journal-ref": `${paper.venue}, 76 (2007) 13`,
    categories: CATEGORIES[paper.id],
  })),
  "OAG 1": lines(({ labels, ...paper }) => ({
    ...paper,
    authors: named(paper.authors),
    fos: ["Folklore", ...labels],
  })),
  "OAG 2": {
    ...lines(({ labels, ...paper }) => ({
      ...paper,
      authors: named(paper.authors),
      venue: { raw: paper.venue },
    })),
    lacks: ["labels"],
  },
  "OAG 2.1": lines((paper) => ({ ...dblp(paper), venue: { name: paper.venue } })),
  DBLP: { text: `[\n${PAPERS.map((paper) => JSON.stringify(dblp(paper))).join("\n,")}\n]\n` },
  OpenAlex: lines(openAlex),
  "OpenAlex page": {
    text: `${JSON.stringify({ meta: { count: 3 }, results: PAPERS.map(openAlex), group_by: [{ key: "]" }] }, null, 2)}\n`,
  },
  S2ORC: lines((paper) => ({
    paper_id: paper.id,
    title: paper.title,
    authors: parts(paper.authors).map(([first, last]) => ({ first, middle: [], last, suffix: "" })),
    abstract: null,
    year: paper.year,
    venue: "",
    journal: paper.venue,
    mag_field_of_study: paper.labels,
  })),
  S2AG: lines(({ id, labels, venue, ...paper }) => ({
    ...paper,
    corpusid: Number(id),
    authors: named(paper.authors),
    journal: { name: venue },
    s2fieldsofstudy: ["Education", labels[0], labels[0]].map((category) => ({ category })),
  })),
  "Crossref page": {
    text: jsonLines([{ status: "ok", message: { facets: {}, items: PAPERS.map(crossref) } }]),
    lacks: ["labels"],
  },
  CSV: {
    text: `id,title,authors,venue,year,label\n${each((p) => `${p.id},"${p.title}","${p.authors.join(", ")}",${p.venue},${p.year},${p.labels}\n`)}`,
  },
  TSV: {
    text: `label\tid\tvenue\tyear\tauthors\ttitle\n${each((p) => `${[p.labels, p.id, p.venue, p.year, p.authors.join("; "), p.title].join("\t")}\n`)}`,
  },
  BibTeX: {
    text: each(
      (p) =>
        `@article{${p.id},\n title = {${p.title}},\n author = "${p.authors.join(" and ")}",\n journal = {${p.venue}}, year = ${p.year},\n groups = {${p.labels}}\n}\n`,
    ),
    options: { labelColumn: "groups" },
  },
  RIS: {
    text: each(
      (p) =>
        `TY  - JOUR\nID  - ${p.id}\nTI  - ${p.title}\n${p.authors.map((name) => `AU  - ${name}\n`).join("")}JO  - ${p.venue}\nPY  - ${p.year}///\nC1  - ${p.labels}\nER  - \n`,
    ),
    options: { labelColumn: "C1" },
  },
  "OpenAlex without concepts": lines((paper) => ({
    ...openAlex(paper),
    concepts: undefined,
    primary_topic: { field: { display_name: TOPIC_FIELDS[paper.id] } },
  })),
  "OAG 3": {
    ...lines(({ labels, ...paper }) => ({
      ...paper,
      abstract: "",
      keywords: [],
      authors: paper.authors.map((name) => ({ id: "", name, org: "", org_id: "" })),
      venue_id: "5e",
      n_citation: 0,
    })),
    lacks: ["labels"],
  },
  "DBLP 13": {
    text: `[\n${PAPERS.map(
      ({ id, labels, ...paper }) =>
        `{ \n  "_id" : ObjectId("${id}"), \n  "title" : "${paper.title}", \n  "authors" : ${JSON.stringify(named(paper.authors))}, \n  "venue" : {\n    "type" : NumberInt(0), \n    "raw" : "${paper.venue}"\n  }, \n  "year" : NumberInt(${paper.year}), \n  "fos" : ["${labels}"]\n}`,
    ).join(",\n")}\n]\n`,
  },
  "Semantic Scholar's references": {
    text: jsonLines([{ offset: 0, data: PAPERS.map((paper) => ({ citedPaper: s2(paper) })) }]),
  },
  "Semantic Scholar's recommendations": {
    text: jsonLines([{ recommendedPapers: PAPERS.map(s2) }]),
  },
  "DataCite page": {
    text: jsonLines([{ data: PAPERS.map(dataCite), meta: { total: 3 } }]),
    lacks: ["labels"],
  },
  "OpenAlex's CSV": {
    text: `id,display_name,authorships.author.display_name,primary_location.source.display_name,publication_year,concepts.display_name,concepts.score\n${each((p) => `${p.id},"${p.title}",${p.authors.join("|")},${p.venue},${p.year},Art|Folklore|${p.labels},0.0|0.9|0.4\n`)}`,
  },
  "Dimensions' CSV": {
    text: `"About the data: Exported on May 01, 2024. Criteria: graphs."\nRank,Publication ID,Title,Source title/Anthology title,PubYear,Authors\n${each((p) => `1,pub.${p.id},"${p.title}",${p.venue},${p.year},${p.authors.join("; ")}\n`)}`,
    lacks: ["id", "labels"],
  },
  "RefWorks' table": {
    text: `Reference Type\tAuthors, Primary\tTitle Primary\tPeriodical Full\tPub Year\n${each((p) => `Journal Article\t${p.authors.join(";")};\t${p.title}\t${p.venue}\t${p.year}\n`)}`,
    lacks: ["id", "labels"],
  },
  PubMed: unlabelled(
    (p) =>
      `PMID- ${p.id}\nOWN - NLM\nDP  - ${p.year} Feb\nTI  - ${wrapped(p.title, 6)}\n${tagged("FAU - ", p.authors)}AU  - Short A\nTA  - Abbr\nJT  - ${p.venue}\n\n`,
  ),
  ERIC: unlabelled(
    (p) =>
      `\nOWN - ERIC\nTI  - ${p.title}\n${tagged("AU  - ", p.authors)}JT  - ${p.venue}\nOID - ${p.id}\nISSN - ISSN-0000\nDP  - Jun ${p.year}\n`,
  ),
  Ovid: unlabelled(
    (p) =>
      `<1. >\nVN  - Ovid Technologies\nAN  - ${p.id}.\n${p.authors.map((name) => `AU  - ${name} [Author; E-mail]\n`).join("")}TI  - ${p.title}  [Article]\nSO  - ${p.venue}. 4(2):1901-1909, ${p.year}.\n\n`,
  ),
  "Ovid in words": unlabelled(
    (p) =>
      `<1>\nAccession Number\n  ${p.id}\nAuthor\n  ${p.authors.join(" 1,2;  ")}\nTitle\n  ${wrapped(p.title, 2)}\nSource\n  ${p.venue} August ${p.year};43(8):647-653\n\n`,
  ),
  Cochrane: unlabelled(
    (p) =>
      `Record #1 of 3\nID: ${p.id}\n${tagged("AU: ", p.authors)}TI: ${p.title}\nSO: ${p.venue}\nYR: ${p.year}\n\n`,
  ),
  "Web of Science": {
    text: `FN Clarivate Analytics Web of Science\nVR 1.0\n${each((p) => `PT J\nAU Short, A\nAF ${p.authors.join("\n   ")}\nTI ${wrapped(p.title, 3)}\nSO ${p.venue}\nPY ${p.year}\nWC ${p.labels}\nUT ${p.id}\nER\n\n`)}EF\n`,
    options: { labelColumn: "WC" },
  },
  EndNote: {
    text: each(
      (p) =>
        `%0 Journal Article\n%T ${p.title}\n${tagged("%A ", p.authors)}%J ${p.venue}\n%D ${p.year}\n%M ${p.id}\n%F ${p.labels}\n\n`,
    ),
    options: { labelColumn: "%F", idColumn: "M" },
  },
  RefWorks: unlabelled(
    (p) =>
      `RT Journal Article\nSR Electronic(1)\nID 1\n${tagged("A1 ", p.authors)}T1 ${p.title}\nJF ${p.venue}\nYR ${p.year}\nDO ${p.id}\n\n`,
  ),
  "PubMed's XML": xml(
    '<!DOCTYPE PubmedArticleSet PUBLIC "-//NLM//DTD" "pubmed.dtd">\n<PubmedArticleSet>',
    (p) =>
      `<PubmedArticle><MedlineCitation><PMID Version="1">${p.id}</PMID>\n<Article><Journal><JournalIssue><PubDate><MedlineDate>${p.year} Jan-Feb</MedlineDate></PubDate></JournalIssue><Title>${p.venue}</Title></Journal>\n<ArticleTitle>${p.title.replace(/\w+$/, "<i>$&</i>")}</ArticleTitle><AuthorList>${p.authors.map((name) => `<Author><CollectiveName>${name}</CollectiveName></Author>`).join("")}</AuthorList></Article>\n<CommentsCorrectionsList><CommentsCorrections><PMID>9</PMID></CommentsCorrections></CommentsCorrectionsList></MedlineCitation></PubmedArticle>`,
    "</PubmedArticleSet>",
  ),
  "EndNote's XML": {
    ...xml(
      "<xml><records>",
      (p) =>
        `<record><rec-number>${p.id}</rec-number><contributors><authors>${elements("author", p.authors)}</authors></contributors><titles><title><style face="normal">${p.title}</style></title><secondary-title>${p.venue}</secondary-title></titles><dates><year>${p.year}</year></dates><label>${p.labels}</label></record>`,
      "</records></xml>",
    ),
    options: { labelColumn: "label", idColumn: "rec-number" },
    lacks: [],
  },
  "OAI-PMH": xml(
    "<OAI-PMH><ListRecords>",
    (p) =>
      `<record><header><identifier>${p.id}</identifier></header>\n<metadata><oai_dc:dc><dc:title><![CDATA[${p.title}]]></dc:title>${elements("dc:creator", p.authors)}<dc:source>${p.venue}; Vol 3</dc:source><dc:date>${p.year}-01-01</dc:date></oai_dc:dc></metadata></record>`,
    "<resumptionToken/></ListRecords></OAI-PMH>",
  ),
  "dblp's XML": xml(
    '<!DOCTYPE dblp SYSTEM "dblp.dtd">\n<dblp><!-- <article key="no"></article> -->',
    (p) =>
      `<inproceedings mdate="2020-01-01" key="${p.id}">\n${elements(
        "author",
        p.authors.map((name) => `${name.replace("é", "&eacute;")} 0001`),
      )}<title>${p.title}</title><year>${p.year}</year><booktitle>${p.venue}</booktitle></inproceedings>`,
    "</dblp>",
  ),
  titles: {
    text: each((paper) => `${paper.title}\n`),
    lacks: ["id", "authors", "venue", "year", "labels"],
  },
};
