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
  titles: {
    text: each((paper) => `${paper.title}\n`),
    lacks: ["id", "authors", "venue", "year", "labels"],
  },
};
