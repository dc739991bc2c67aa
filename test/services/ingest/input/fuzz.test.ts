import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readRecord } from "../../../../services/ingest/formats/record.js";
import { Cutter } from "../../../../services/ingest/input/cutter.js";
import type { Layout } from "../../../../services/ingest/input/layout.js";
import { parseChunk } from "../../../../services/ingest/input/parse-chunk.js";
import { papersOf, read } from "../read.js";
import { SAMPLES } from "../samples.js";

const seed = Number(process.env.PAPERSORT_FUZZ_SEED ?? 20);
const runs = (count: number) => ({
  seed,
  numRuns: count * Number(process.env.PAPERSORT_FUZZ_SCALE ?? 1),
});

const SYNTAX = [
  ...'{}[]()",;:=#%@\\ \t\r\n\0',
  "\n{",
  '""',
  "\xff",
  "\xc3",
  "@string{",
  "\nER  - \n",
  '"data":[',
  ..."<>&",
  "<!--",
  "\n\n",
  "\nTI  - ",
  "\n%T ",
  "},\n title = {",
];
const edits = fc.array(fc.tuple(fc.nat(2000), fc.nat(12), fc.constantFrom("", ...SYNTAX)), {
  maxLength: 8,
});

function mutate(text: string, changes: [number, number, string][]): Buffer {
  let bytes = Buffer.from(text).toString("latin1");
  for (const [place, removed, inserted] of changes) {
    const at = place % (bytes.length + 1);
    bytes = bytes.slice(0, at) + inserted + bytes.slice(at + removed);
  }
  return Buffer.from(bytes, "latin1");
}

function readInPieces(bytes: Buffer, layout: Layout, size: number) {
  const cutter = new Cutter("fuzz", layout, 1);
  const seen: unknown[] = [];
  for (let at = 0; at <= bytes.length; at += size) {
    cutter.add(bytes.subarray(at, at + size));
    const chunk = {
      ...cutter.cut(at + size > bytes.length),
      source: "fuzz",
      endsSource: false,
      inputBytes: 0,
    };
    parseChunk(chunk, {}, (outcome, line, rawText) => seen.push([outcome, line, rawText()]));
  }
  return seen;
}

const table = (delimiter: string): Layout => ({
  format: "table",
  delimiter,
  header: [..."abcdef"],
  columns: { id: 0, title: 1, authors: 2, labels: 5 },
});

describe.each<[string, Layout]>([
  ["OAG 2.1", { format: "jsonl" }],
  ["DBLP", { format: "json" }],
  ["OpenAlex page", { format: "json" }],
  ["Crossref page", { format: "json" }],
  ["CSV", table(",")],
  ["TSV", table("\t")],
  ["BibTeX", { format: "bibtex", strings: [] }],
  ["RIS", { format: "tagged", dialect: "ris" }],
  ["PubMed", { format: "tagged", dialect: "pubmed" }],
  ["Ovid", { format: "tagged", dialect: "ovid" }],
  ["Ovid in words", { format: "tagged", dialect: "ovidInWords" }],
  ["Web of Science", { format: "tagged", dialect: "webOfScience" }],
  ["EndNote", { format: "tagged", dialect: "endNote" }],
  ["RefWorks", { format: "tagged", dialect: "refWorks" }],
  ["dblp's XML", { format: "xml", vocabulary: "dblp" }],
  ["OAI-PMH", { format: "xml", vocabulary: "oaiPmh" }],
])("damaged %s", (name, layout) => {
  const damaged = edits.map((changes) => mutate(SAMPLES[name]!.text, changes));

  it("reads the same wherever the bytes are cut", () => {
    const property = fc.property(damaged, fc.integer({ min: 1, max: 40 }), (bytes, size) => {
      expect(readInPieces(bytes, layout, size)).toEqual(
        readInPieces(bytes, layout, bytes.length + 1),
      );
    });
    fc.assert(property, runs(150));
  });

  it("gives sound papers, rejects or an expected error, and never a crash", async () => {
    const property = fc.asyncProperty(damaged, async (bytes) => {
      for (const paper of (await read(bytes)).papers)
        expect(readRecord(paper, {})).toEqual({ type: "paper", paper });
    });
    await fc.assert(property, runs(40));
  });
});

it.each(["PubMed", "ERIC", "Ovid", "Web of Science", "EndNote", "RefWorks", "RIS"])(
  "%s keeps every reference, whatever is typed into a tag that is not read",
  async (name) => {
    const { text, options } = SAMPLES[name]!;
    const [, indent, tag] = /^(%?)(?:TI|T1|T)( +-? ?)/m.exec(text)!;
    const noise = fc.string({
      unit: fc.constantFrom(...SYNTAX.filter((it) => !/[\r\n\0]/.test(it))),
    });
    const clean = await papersOf(text, options);
    const property = fc.asyncProperty(noise, async (note) => {
      const line = `${indent ? "%Z" : "NO"}${tag}${note}\n`;
      const noted = text.replace(/^(?=(?:DP|YR|PY|SO|%D) )/gm, () => line);
      expect(noted).not.toBe(text);
      expect(await papersOf(noted, options)).toEqual(clean);
    });
    await fc.assert(property, runs(15));
  },
);

it("reads any value under any known key, and the result reads the same again", () => {
  const keys =
    `id title abstract authors venue keywords year lang labels deleted fos categories authors_parsed journal-ref
    indexed_abstract authorships concepts abstract_inverted_index primary_location corpusid s2fieldsofstudy journal
    container-title issued author DOI`.split(/\s+/);
  const value = fc.oneof(fc.string(), fc.array(fc.string()), fc.jsonValue({ maxDepth: 2 }));
  const records = fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 4 });
  const taxonomies = fc.constantFrom(undefined, "raw", "fields", "disciplines");
  const property = fc.property(records, taxonomies, (record, taxonomy) => {
    const outcome = readRecord({ title: "t", ...record }, { taxonomy });
    if (outcome.type === "paper") expect(readRecord(outcome.paper, { taxonomy })).toEqual(outcome);
  });
  fc.assert(property, runs(1500));
});

it("frames any valid JSON as JSON.parse does", async () => {
  const records = fc.array(fc.record({ extra: fc.jsonValue({ maxDepth: 3 }), id: fc.uuid() }));
  const property = fc.asyncProperty(records, fc.nat(2), async (drawn, indent) => {
    const results = drawn.map((record) => ({ ...record, title: "t" }));
    const papers = await papersOf(JSON.stringify({ results }, null, indent), {
      inputFormat: "json",
    });
    expect(papers.map(({ id }) => id)).toEqual(drawn.map(({ id }) => id));
  });
  await fc.assert(property, runs(60));
});
