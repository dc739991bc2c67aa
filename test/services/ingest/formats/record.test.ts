import { describe, expect, it } from "vitest";
import { splitAuthors, splitKeywords } from "../../../../services/ingest/formats/lists.js";
import {
  normaliseId,
  readJsonRecord,
  readRecord,
} from "../../../../services/ingest/formats/record.js";

function paper(record: object | string, options = {}, fallbackId?: string) {
  const text = typeof record === "string" ? record : JSON.stringify(record);
  const outcome = readJsonRecord(Buffer.from(text), options, fallbackId);
  if (outcome.type !== "paper") throw new Error(JSON.stringify(outcome));
  return outcome.paper;
}

describe("ids", () => {
  it("keeps every digit of a number", () => {
    const ids = ["9007199254740993", "9007199254740992", "1612.05930"];
    const records = ids.map((id) => `{"title": "\\"id\\": 1.5 \\\\", "id": ${id}}`);
    expect(records.map((record) => paper(record).id)).toEqual(ids);
    expect(paper(records[0]!).title).toBe('"id": 1.5 \\');
    expect(paper('{"corpusid": 90071992547409931, "title": "a"}').id).toBe("90071992547409931");
  });

  it("refuses a number that has lost digits already", () => {
    expect(readRecord({ id: 2 ** 53, title: "a" }, {})).toMatchObject({
      type: "reject",
      field: "id",
    });
  });

  it.each([
    ["1612.05936v2", "1612.05936"],
    ["hep-th/9901001v11", "hep-th/9901001"],
    ["math.GT/0309136v1", "math.GT/0309136"],
    ["report-v2", "report-v2"],
    ["1234.5678v2", "1234.5678v2"],
  ])("stores %s as %s", (id, stored) => expect(normaliseId(id, {})).toBe(stored));

  it("takes the record's id, else the fallback, else one from the content", () => {
    expect(paper({ id: "a", title: "t" }, {}, "key").id).toBe("a");
    expect(paper({ title: "t", doi: "10.1/x" }, {}, "key").id).toBe("key");
    expect(readRecord({ deleted: true }, {}, "key")).toEqual({ type: "retraction", id: "key" });
  });

  it("never changes how an id is made from content, and leaves labels out of it", () => {
    const record = { title: "Café  society", authors: ["Ada Byron"], year: 2020 };
    expect(paper(record).id).toBe("f078c25ab2a982c3492a");
    expect(paper({ ...record, title: " Cafe\u0301\nsociety", labels: ["Art"] }).id).toBe(
      paper(record).id,
    );
    expect(paper({ venue: "Café" }).id).not.toBe(paper({ title: "Café" }).id);
  });
});

describe("fields", () => {
  it("takes nulls as absent, and loose values as meant", () => {
    const record = {
      id: 7,
      Title: "t",
      abstract: null,
      authors: [null, ""],
      journal: "J",
      year: "2020-05-01",
      keywords: "graph theory; colouring",
      label: 3,
    };
    expect(paper(record)).toStrictEqual({
      id: "7",
      title: "t",
      venue: "J",
      year: 2020,
      keywords: ["graph theory", "colouring"],
      labels: ["3"],
    });
    expect(paper('{"id": "a", "title": "NaN", "abstract": NaN}')).toEqual({
      id: "a",
      title: "NaN",
    });
  });

  it.each([
    [{ title: 42 }, "title"],
    [{ title: "t", authors: 5 }, "authors"],
    [{ title: "t", keywords: [["a"]] }, "keywords"],
    [{ title: "t", labels: { Physics: 1 } }, "labels"],
    [{ title: "t", labels: [{ Physics: 1 }] }, "labels"],
    [{ title: "t", labels: ["x".repeat(501)] }, "labels"],
    [{ title: "t", labels: Array.from({ length: 1001 }, String) }, "labels"],
    [{ title: "t", year: [2020] }, "year"],
    [{ title: "t", id: {} }, "id"],
    [{ title: "t", id: "x".repeat(1001) }, "id"],
    [{ id: "a", deleted: "perhaps" }, "deleted"],
    [{ deleted: true }, "id"],
  ])("rejects bad value %# by its field", (record, field) => {
    const reason = expect.stringContaining(`"${field}"`);
    expect(readRecord(record, {})).toEqual({ type: "reject", field, reason });
  });

  it.each([[null], ["text"], [[]], [{}], [{ id: "a", title: " ", labels: ["Art"] }]])(
    "rejects %j",
    (value) => {
      expect(readRecord(value, {}).type).toBe("reject");
    },
  );

  it("reads any word of an inverted abstract as a word", () => {
    const index = '{"__proto__": [1], "constructor": [2, 0], "$k=3$": [3], "7": [4000000000]}';
    expect(paper(`{"abstract_inverted_index": ${index}}`).abstract).toBe(
      "constructor __proto__ constructor $k=3$ 7",
    );
    expect(paper({ indexed_abstract: `{"InvertedIndex": ${index}}` }).abstract).toContain(
      "__proto__",
    );
  });

  it.each([
    ["Erd\\H{o}s, Paul", ["Erd\\H{o}s, Paul"]],
    ["van der Waerden, Bartel Leendert", ["van der Waerden, Bartel Leendert"]],
    ["Ada Byron, Euclid, Wei LI", ["Ada Byron", "Euclid", "Wei LI"]],
    ["Di Xiao, Le Dong", ["Di Xiao", "Le Dong"]],
    ["Ada Byron, Paul Erdős", ["Ada Byron", "Paul Erdős"]],
    ["A. Byron (1 and 2), P. Erdős, and M.\n Ward", ["A. Byron", "P. Erdős", "M. Ward"]],
    ["Byron, A., Erdős, P., & Ward, M. J.", ["Byron, A.", "Erdős, P.", "Ward, M. J."]],
    ["Byron, Ada and Erd&#337;s, Paul et al.", ["Byron, Ada", "Erd&#337;s, Paul"]],
    [
      "García Márquez, Gabriel José; Byron, Ada (5702)",
      ["García Márquez, Gabriel José", "Byron, Ada"],
    ],
    ["Byron A., Ward M.J.", ["Byron, A.", "Ward, M.J."]],
    ["Byron A, Ward MJ.", ["Byron, A", "Ward, MJ."]],
    ["['Ada Byron', \"Flann O'Brien\"]", ["Ada Byron", "Flann O'Brien"]],
    ["王小明, 李华", ["王小明", "李华"]],
  ])("splits the authors %j", (text, names) => expect(splitAuthors(text)).toEqual(names));

  it.each([
    ["a b,c", ["a b", "c"]],
    ["a, b;c", ["a, b", "c"]],
    ["1,2-dioxin,R&amp;D", ["1,2-dioxin", "R&amp;D"]],
  ])("splits the keywords %j", (text, keywords) => expect(splitKeywords(text)).toEqual(keywords));
});

describe("labels", () => {
  it.each([
    ["astro-ph.GA cs.LG", "Astronomy", "Physics"],
    ["math-ph math.MP", "Physics", "Physics"],
    ["stat.ML", "Statistics", "Mathematics"],
    ["eess.SP", "Electrical Engineering", "Engineering"],
    ["q-fin.TR", "Finance", "Economics"],
    ["new-archive", "Physics", "Physics"],
  ])("maps the categories %s in each taxonomy", (categories, discipline, field) => {
    const labels = (taxonomy?: string) =>
      paper({ id: "1601.00001v1", title: "t", categories }, { taxonomy }).labels;
    expect([labels(), labels("fields"), labels("raw")]).toEqual([
      [discipline],
      [field],
      [categories.split(" ")[0]],
    ]);
  });

  it("orders by weight, and keeps every entry only when raw", () => {
    const fos = [
      { name: "art", w: 0.2 },
      { name: "Optics", w: 0.9 },
      { name: "physics", w: 0.5 },
      { name: "History", w: 0 },
    ];
    expect(paper({ title: "t", fos }).labels).toEqual(["Physics", "Art"]);
    expect(paper({ title: "t", fos }, { taxonomy: "raw" }).labels).toEqual([
      "Optics",
      "physics",
      "art",
    ]);
    expect(paper({ title: "t", fos, labels: ["Mine"] }).labels).toEqual(["Mine"]);
  });

  it("drops a label that has no place in the taxonomy", () => {
    const record = { title: "t", labels: ["Medicine", "cs.LG", "astronomy"] };
    expect(paper(record, { taxonomy: "disciplines" }).labels).toEqual([
      "Computer Science",
      "Astronomy",
    ]);
  });

  it("takes labels that look alike as one", () => {
    expect(paper({ title: "t", labels: "Logic, Law; logic,\u00a0law\u200b" }).labels).toEqual([
      "Logic, Law",
    ]);
  });

  it("reads any labelled text by named keys, and never the label as a feature", () => {
    const review = { id: "r", reviewText: "Fits well", meta: { category: "Shoes" } };
    expect(paper(review, { titleColumn: "review text", labelColumn: "meta.category" })).toEqual({
      id: "r",
      title: "Fits well",
      labels: ["Shoes"],
    });
    expect(paper({ id: "a", title: "t", journal: "J" }, { labelColumn: "journal" })).toEqual({
      id: "a",
      title: "t",
      labels: ["J"],
    });
    expect(paper({ title: "t" }, { labelColumn: "constructor" }).labels).toBeUndefined();
  });
});

it.each([
  ["paper", [undefined, "", "en", "EN-gb", "eng", "English", "und"]],
  ["skip", ["de", "German", "en@@@ja", "zh_chs"]],
])("--lang en gives a %s for %j", (type, languages) => {
  for (const lang of languages)
    expect(readRecord({ title: "t", lang }, { lang: "en" }).type, lang).toBe(type);
});
