import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readRows } from "../../../../services/ingest/input/rows.js";
import { scratchFile } from "../../../support/scratch.js";
import { madeFile, papersOf, read, workbookOf, zipOf } from "../read.js";
import { PAPERS } from "../samples.js";

const text = (value: string) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const row = (...cells: string[]) => `<row>${cells.join("")}</row>`;
const SHARED = '<c t="s"><v>0</v></c>';

describe("a workbook", () => {
  const book = madeFile("papers.xlsx");

  it("gives the first sheet of papers by its rows, and names the others", async () => {
    const { papers, outcomes, notices } = await read(book);
    expect(papers).toEqual(PAPERS);
    expect(outcomes.map(({ line }) => line)).toEqual([4, 5, 6]);
    expect(notices).toEqual([expect.stringMatching(/"Papers".*`sheet`.*"Notes", "Later"\.$/)]);
  });

  it.each(["later", "4"])("gives the sheet %s", async (sheet) => {
    expect(await read(book, { sheet })).toMatchObject({
      papers: [{ title: "River deltas" }],
      notices: [],
    });
  });

  it.each([
    ["Nine", /no sheet "Nine".*"Notes", "Papers"/],
    ["Notes", /no header.*titleColumn/],
  ])("says what is wrong with the sheet %s", async (sheet, message) => {
    expect((await read(book, { sheet })).error?.message).toMatch(message);
  });

  it("is read within other containers", async () => {
    expect(await papersOf(gzipSync(zipOf({ "a.xlsx": book })))).toEqual(PAPERS);
  });

  it("reads cells as they are shown", async () => {
    const strings = "<si><r><t>Two_x000D_\n</t></r><r><t>runs</t></r><rPh><t>guide</t></rPh></si>";
    const styles =
      '<numFmts><numFmt numFmtId="200" formatCode="d/m/yy"/></numFmts><cellXfs><xf/><xf numFmtId="200"/></cellXfs>';
    const rows = [
      row(...["id", "title", "year", "label"].map(text)),
      row(
        "<c><v>1612.0593599999999</v></c>",
        SHARED,
        '<c s="1"><v>43831</v></c>',
        '<c t="b"><v>1</v></c>',
      ),
      '<row r="9"><c r="B9" t="str"><f>A1</f><v>Sum</v></c><c r="D9" t="e"><v>#REF!</v></c><c r="H9"><v>1</v></c></row>',
      row("<c><v>9007199254740990</v></c>", text("T")),
    ];
    const { outcomes, papers } = await read(workbookOf(rows.join(""), strings, styles));
    expect(papers).toEqual([
      { id: "1612.05936", title: "Two\nruns", year: 2020, labels: ["TRUE"] },
      { id: expect.any(String), title: "Sum" },
    ]);
    expect(outcomes[2]).toMatchObject({ line: 10, reason: expect.stringContaining("rounded") });
  });

  it("takes one column without a header for titles", async () => {
    const papers = await papersOf(workbookOf(row(text("Silt")) + row(text("Sand, wet"))));
    expect(papers.map(({ title }) => title)).toEqual(["Silt", "Sand, wet"]);
  });

  const header = row(text("title"));
  it.each([
    ["a sheet", () => workbookOf(header + " ".repeat(40e6))],
    ["shared strings", () => workbookOf(header, "<si/>".repeat(8e6))],
    [
      "one string in many rows",
      () => workbookOf(header + row(SHARED).repeat(1000), `<si><t>${"a".repeat(1e6)}</t></si>`),
    ],
    [
      "one string in many cells",
      () => workbookOf(header + row(SHARED.repeat(100)), `<si><t>${"a".repeat(1e6)}</t></si>`),
    ],
    ["a far row", () => workbookOf(`<row r="9999999999">${text("a")}</row>`)],
    ["a far column", () => workbookOf('<row><c r="ZZZZZZ1"><v>1</v></c></row>')],
    ["nesting", () => workbookOf("<a>".repeat(5000))],
  ])("is refused if it expands without bound: %s", async (_, make) => {
    expect((await read(make())).error?.code).toBe("limit");
  });

  it("keeps the rows before the damage", async () => {
    const rows = header + row(text("Silt")).repeat(3000) + row(SHARED);
    const { papers, error } = await read(workbookOf(rows));
    expect(papers.length).toBeGreaterThan(0);
    expect(error?.message).toContain("damaged");
  });
});

describe("Parquet", () => {
  it.each(["snappy", "zstd", "gzip", "brotli"])(
    "reads plain columns in %s as a table",
    async (codec) => {
      const { papers, outcomes } = await read(madeFile(`flat-${codec}.parquet`));
      expect(papers).toEqual(PAPERS);
      expect(outcomes.map(({ line }) => line)).toEqual([1, 2, 3]);
    },
  );

  it("reads a dump as its JSON", async () => {
    const expected = PAPERS.map((paper) => ({ ...paper, abstract: "Short text" }));
    expect(await papersOf(gzipSync(madeFile("openalex.parquet")))).toEqual(expected);
  });

  it("says when it is cut short, or expands without bound", async () => {
    expect((await read(madeFile("openalex.parquet").subarray(0, 900))).error?.message).toContain(
      "cut short",
    );
    expect((await read(madeFile("endless.parquet"))).error?.code).toBe("limit");
  });
});

describe("Zstandard", () => {
  const packed = madeFile("papers.jsonl.zst");
  const hex = (digits: string) => Buffer.from(digits, "hex");

  it("reads frames one after another, be they empty or to be skipped", async () => {
    const [skipped, empty] = [hex("502a4d18020000000000"), hex("28b52ffd240001000099e9d851")];
    expect(await papersOf(Buffer.concat([skipped, packed, empty, packed]))).toHaveLength(16_000);
  });

  it("keeps the whole records of a file cut short", async () => {
    const { papers, rejects, error } = await read(packed.subarray(0, packed.length - 100));
    expect(papers.length).toBeGreaterThan(1000);
    expect(rejects).toEqual([]);
    expect(error?.message).toContain("cut short");
  });

  it("checks the sum", async () => {
    const { error } = await read(Buffer.concat([packed.subarray(0, -4), hex("00000000")]));
    expect(error?.message).toContain("checksum");
  });

  it.each([
    ["a window of 2 GB", "28b52ffd00a8"],
    ["a gigabyte of spaces", `28b52ffd0038${"02001020".repeat(8192)}`],
  ])("refuses %s", async (_, digits) => {
    expect((await read(hex(digits))).error?.code).toBe("limit");
  });
});

it.each([
  ["CSV", 'label;description\n\nSilt;"Fine; wet"\n'],
  ["gzipped TSV", gzipSync("label\tdescription\n\nSilt\tFine; wet\n")],
  [
    "a workbook",
    workbookOf(
      row(text("label"), text("description")) + row() + row(text("Silt"), text("Fine; wet")),
    ),
  ],
])("gives the rows of any table: %s", async (_, content) => {
  const rows = [];
  for await (const each of readRows(scratchFile("labels", content))) rows.push(each);
  expect(rows).toEqual([
    { cells: ["label", "description"], line: 1 },
    { cells: ["Silt", "Fine; wet"], line: 3 },
  ]);
});
