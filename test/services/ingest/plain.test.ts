import fc from "fast-check";
import { expect, test } from "vitest";
import { Featurizer } from "../../../services/ingest/features/featurizer.js";
import { PlainReader } from "../../../services/ingest/formats/plain.js";
import { readJsonRecord } from "../../../services/ingest/formats/record.js";
import { KINDS } from "../../../shared/features.js";
import { newSettings } from "../../../shared/settings.js";
import { samplePapers } from "../../support/papers.js";

/** Gives a function that reads a record both ways, and tells whether the short cut took it. */
function comparer(options = {}, settings = {}) {
  const featurizer = new Featurizer(newSettings(settings));
  const plain = PlainReader.of(featurizer, options);
  const used = (outcome) =>
    outcome.type === "paper"
      ? { ...featurizer.of(outcome), crossLists: outcome.crossLists }
      : outcome;
  return (record) => {
    const bytes = Buffer.from(typeof record === "string" ? record : JSON.stringify(record));
    const quick = readJsonRecord(bytes, options, undefined, plain);
    expect(used(quick)).toEqual(used(readJsonRecord(bytes, options)));
    return quick.features !== undefined;
  };
}

const ARXIV = {
  id: "0704.0001v2",
  submitter: "Pavel Nadolsky",
  authors: "C. Bal\\'azs, E. L. Berger",
  title: "Calculation of prompt diphoton\n  production",
  comments: "37 pages",
  "journal-ref": "Phys.Rev.D76:013009,2007",
  doi: null,
  "report-no": null,
  categories: "hep-ph math.MP",
  license: null,
  abstract: "  A fully differential calculation.\n",
  versions: [{ version: "v1" }],
  update_date: "2008-11-26",
  authors_parsed: [
    ["Balázs", "C.", ""],
    ["Berger", "E. L.", ""],
  ],
};

const piece = fc.constantFrom(
  ...["Quark", "of", "Erdős", "量子", "&amp;", "<i>", "\\'e", "\\o", "$\\mu$", "7", "(", "Jr."],
  ...[" ", " ", ",", "\n", "\u00a0", "\ufeff", "papersort:x", "😀"],
);
const text = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(""));
const texts = fc.array(text, { maxLength: 4 });
const odd = fc.constantFrom(null, null, "", 7, 1.5, true, [], [[]], [3], [null], { name: "N" });
const usually = (usual) => fc.oneof({ arbitrary: usual, weight: 12 }, odd);
const category = fc.constantFrom("hep-ph", "math.AG", "math.CO", "cs.LG", "Physics", "x", ";");
const categories = fc.array(category, { maxLength: 4 });

const shared = {
  id: usually(fc.constantFrom("a", " b ", "1612.05936v3", "1612.05936", "é", "x".repeat(1001))),
  title: usually(text),
  abstract: usually(text),
  authors: usually(fc.oneof(texts, texts, text)),
};
const own = {
  venue: usually(text),
  keywords: usually(texts),
  labels: usually(fc.oneof(texts, text, categories)),
  year: usually(fc.nat(12_000)),
  lang: usually(fc.constant("en")),
};
const arxiv = {
  authors_parsed: usually(fc.array(usually(fc.tuple(usually(text), text, text)), { maxLength: 3 })),
  "journal-ref": usually(text),
  categories: usually(categories.map((names) => names.join(" "))),
  comments: usually(text),
};
const others = { summary: text, deleted: fc.boolean(), fos: texts, label: text };
const record = fc.oneof(
  ...[own, own, arxiv, arxiv, { ...own, ...arxiv, ...others }].map((keys) =>
    fc.record({ ...shared, ...keys }, { requiredKeys: ["id", "title"] }),
  ),
);

test("it takes ordinary records of our own shape and of arXiv's", () => {
  const isTaken = comparer();
  const { id, title, categories, abstract } = ARXIV;
  const crowd = { ...ARXIV, authors_parsed: Array.from({ length: 60 }, (_, i) => [`n${i}`, "A"]) };
  const records = [ARXIV, { id, title, categories, abstract }, crowd, ...samplePapers];
  expect(records.filter((each) => !isTaken(each))).toEqual([]);
});

test.each([
  [{}, {}],
  [{ multiLabel: true, idPrefix: "p:" }, { hashBits: 10 }],
  [{ taxonomy: "raw" }, { without: ["abstract", "keyword"] }],
  [{ taxonomy: "fields", multiLabel: true }, { project: 64 }],
  [{ taxonomy: "topics" }, { without: KINDS.slice(1, 4) }],
])("it reads any record as the general reader does, with %j and %j", (options, settings) => {
  const isTaken = comparer(options, settings);
  let taken = 0;
  const property = fc.property(record, (each) => {
    taken += Number(isTaken(each));
  });
  fc.assert(property, { seed: 6, numRuns: 2000 });
  expect(taken).toBeGreaterThan(400);
});

test("of a key that comes twice, the last counts", () => {
  const isTaken = comparer();
  expect(isTaken('{"id":"a","title":"One","venue":"V","title":"Two","venue":null}')).toBe(true);
});

test("options that change how records are read switch it off", () => {
  const featurizer = new Featurizer(newSettings({}));
  for (const options of [{ lang: "en" }, { labelColumn: "venue" }, { idColumn: "doi" }]) {
    expect(PlainReader.of(featurizer, options)).toBeUndefined();
  }
});
