import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { annotateFile } from "../../../pipeline/annotate/annotate.js";
import { readRows } from "../../../services/ingest/input/rows.js";
import { openArchive } from "../../../services/ingest/input/zip.js";
import { madeFile, read, workbookOf, zipOf } from "../../services/ingest/read.js";
import { SAMPLES } from "../../services/ingest/samples.js";
import { scratchFile } from "../../support/scratch.js";

function annotated(content, label = "Art", { name = "input", read = {}, ...job } = {}) {
  const verdict = { labels: [label].flat(), confidence: 0.5, source: "model", topic: "Old maps" };
  const judge = (papers) => papers.map(() => verdict);
  return buffer(annotateFile(scratchFile(name, content), { read, judge, ...job }));
}

const textOf = async (...args: Parameters<typeof annotated>) => String(await annotated(...args));

async function learnable(content, options = {}, name = "input") {
  const { outcomes, error } = await read(content, options, name);
  return [error, ...outcomes.map((it) => (it.type === "paper" ? it.paper : it.type))];
}

const OURS = "papersort_label,papersort_confidence,papersort_source";
const AWKWARD = '=Öl, "Gas"; {x} & y\\';

describe.each(Object.entries(SAMPLES))("%s", (_, { text, options }) => {
  it("reads as before and takes new labels, or is refused by name", async () => {
    const job = { read: options, withTopics: true };
    const first = await annotated(text, AWKWARD, job).catch((error) => error);
    if (!/^\s*(?:[[{@]|TY {2}-|.*[,\t].*\n)/.test(text) || first instanceof Error) {
      expect(first.message).toMatch(/input is (XML|tagged text other than RIS|a list of titles)/);
      return;
    }
    expect(String(first).match(/Gas/g)).toHaveLength(3);
    expect(await learnable(first, options)).toEqual(await learnable(text, options));
    expect(await textOf(first, "Art", job)).toBe(await textOf(text, "Art", job));
  });
});

describe("a table", () => {
  it("keeps notes, blank rows, quotes and line ends, and gives the reason for a reject", async () => {
    const rows = ["My list", "", "id,title", '1,"Maps,\nold"', "", "2,", "3, Seas "];
    expect((await textOf(rows.join("\r\n"))).split("\r\n")).toEqual([
      "My list",
      "",
      `id,title,${OURS}`,
      '1,"Maps,\nold",Art,0.50,model',
      "",
      '2,,,,"rejected: the row has no title, nor any other text to read"',
      "3, Seas ,Art,0.50,model",
    ]);
  });

  it.each([
    ["utf-8", true, undefined],
    ["utf-16le", true, undefined],
    ["utf-16be", false, undefined],
    ["utf-32le", true, undefined],
    ["windows-1252", false, undefined],
    ["macintosh", false, "macintosh"],
  ])("comes back in %s", async (encoding, addBOM, named) => {
    const saved = (text) => iconv.encode(text, encoding, { addBOM });
    const output = await annotated(saved("id;title\r1;Un café\r"), "Économie", {
      read: { encoding: named },
    });
    const header = `id;title;${OURS.replaceAll(",", ";")}`;
    expect(output).toEqual(saved(`${header}\r1;Un café;Économie;0.50;model\r`));
  });

  it("refuses a label that its code page cannot hold", async () => {
    const input = iconv.encode("id,title\n1,Un café\n", "windows-1252");
    await expect(annotated(input, "Химия")).rejects.toThrow(
      /windows-1252, which cannot hold "Химия"/,
    );
  });

  it("quotes as the header does, and lets no label be a formula", async () => {
    expect(await textOf('"id","title"\n"1","Maps"\n', ["=1+1", "Art"])).toContain(
      `"1","Maps","'=1+1; Art","0.50","model"\n`,
    );
  });

  it("gives a lone column of CSV commas, and keeps its titles whole", async () => {
    const output = await textOf("title\nMaps, old\n", "Art", { name: "a.csv" });
    expect(output).toBe(`title,${OURS}\n"Maps, old",Art,0.50,model\n`);
  });

  it("replaces our columns wherever they have been moved", async () => {
    expect(await textOf("papersort_source,title,papersort_label,note\nmodel,Maps,Law,hers\n")).toBe(
      "papersort_source,title,papersort_label,note,papersort_confidence\nmodel,Maps,Art,hers,0.50\n",
    );
  });

  it("reads a rejected short row once it has been filled in", async () => {
    const output = await textOf("id,title,label\n1,Maps\n");
    expect((await read(output)).rejects).toHaveLength(1);
    const { papers } = await read(output.replace("Maps,,", "Maps,Law,"));
    expect(papers).toMatchObject([{ labels: ["Law"] }]);
  });

  it("keeps its place over many chunks", async () => {
    const rows = Array.from({ length: 6000 }, (_, i) => [`${i}`, `Cafés\n${"é ".repeat(150)}${i}`]);
    const text = `id,title\n${rows.map(([id, title]) => `${id},"${title}"\n`).join("")}`;
    const output = iconv.decode(await annotated(iconv.encode(text, "utf-16")), "utf-16");
    expect(parse(output, { from: 2 })).toEqual(rows.map((row) => [...row, "Art", "0.50", "model"]));
  });

  it("reads as before, however ragged its rows", async () => {
    const cell = fc.constantFrom(
      "",
      "Maps",
      "Seas é",
      '"a,b"',
      '"x\ty"',
      '"x\ny"',
      '5" disks',
      " ",
    );
    const rows = fc.array(fc.array(cell, { minLength: 1, maxLength: 5 }), { maxLength: 5 });
    const property = fc.asyncProperty(rows, fc.constantFrom(",", "\t"), async (body, delimiter) => {
      const text = [["title", "venue", "label"], ...body]
        .map((row) => row.join(delimiter))
        .join("\n");
      const output = await annotated(text, AWKWARD);
      expect(await learnable(output)).toEqual(await learnable(text));
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

describe("JSON", () => {
  it("keeps every digit and space, and what is no object", async () => {
    const inner = '"x": {"papersort_label": "hers"}, "n": 1.50';
    expect(await textOf(`{"id": 12345678901234567890, "title": "Maps", ${inner}}\n{"cut\n`)).toBe(
      `{"id": 12345678901234567890, "title": "Maps", ${inner}, "papersort_label": "Art", "papersort_confidence": 0.5, "papersort_source": "model"}\n{"cut\n`,
    );
  });

  it("gives a set as a list", async () => {
    const output = await textOf('{"title":"Maps"}', ["Art", "Law"], { read: { multiLabel: true } });
    expect(JSON.parse(output).papersort_label).toEqual(["Art", "Law"]);
  });
});

describe("keywords", () => {
  it.each([
    ["keywords = {a; b}", "keywords = {a; b; papersort:R\\&D; papersort-source:model}"],
    ['Keywords = "a, 2"', 'Keywords = "a, 2, papersort:R\\&D, papersort-source:model"'],
    ["keywords = {}", "keywords = {papersort:R\\&D, papersort-source:model}"],
    ["keywords = mine", "keywords = mine # {, papersort:R\\&D, papersort-source:model}"],
    ["keyword = {a}", "keywords = {papersort:R\\&D, papersort-source:model},\n keyword = {a}"],
  ])("join BibTeX's %s", async (field, wanted) => {
    const entry = (first) => `% note\n@article{,\n ${first},\n title = {Maps}\n}\n`;
    const output = await textOf(entry(field), "R&D");
    expect(output).toBe(entry(wanted));
    expect(await learnable(output)).toEqual(await learnable(entry(field)));
    expect(await textOf(output, "R&D")).toBe(output);
  });

  it("leave a lone line of RIS keywords to be split as before", async () => {
    const entry = (ours) => `TY  - JOUR\r\nTI  - Maps\r\nKW  - a, b\r\n${ours}ER  - \r\n`;
    const output = await textOf(entry(""), ["Art", "Law"]);
    expect(output).toBe(
      entry("KW  - papersort:Art\r\nKW  - papersort:Law\r\nKW  - papersort-source:model\r\n"),
    );
    expect(await learnable(output)).toEqual(await learnable(entry("")));
  });

  it("leave their tag to the user's, where EndNote has joined the lines", async () => {
    const output = await textOf("TY  - JOUR\nTI  - Maps\nKW  - papersort:Law\nseas\nER  - \n");
    expect(output).toContain("Maps\nKW  - seas\nKW  - papersort:Art\n");
  });

  it("are no features when they come back in a table", async () => {
    const { papers } = await read("title,Manual Tags\nMaps,papersort:Art; seas\n");
    expect(papers[0]!.keywords).toEqual(["seas"]);
  });
});

describe("a workbook", () => {
  async function partsOf(bytes: Buffer) {
    const archive = await openArchive(
      scratchFile("a.xlsx", bytes),
      "a",
      new AbortController().signal,
    );
    const parts: Record<string, string> = {};
    for (const entry of archive.entries) {
      parts[entry.fileName] = "";
      for await (const piece of archive.read(entry))
        parts[entry.fileName] += piece.toString("latin1");
    }
    archive.close();
    return parts;
  }
  const cell = (at, text) => `<x:c r="${at}" s="3" t="str"><x:v>${text}</x:v></x:c>`;

  it("changes one sheet alone, reads as before, and takes new labels", async () => {
    const input = madeFile("papers.xlsx");
    const output = await annotated(input, AWKWARD);
    const [before, after] = [await partsOf(input), await partsOf(output)];
    expect(Object.keys(after)).toEqual(Object.keys(before));
    expect(Object.keys(after).filter((name) => after[name] !== before[name])).toHaveLength(1);
    expect(await learnable(output)).toEqual(await learnable(input));
    expect(await partsOf(await annotated(output))).toEqual(await partsOf(await annotated(input)));
  });

  it("goes past a formula that has no heading and no value", async () => {
    const formula = '<x:c r="C2"><x:f>LEN(A2)</x:f></x:c>';
    const rows = `<x:row>${cell("A1", "title")}</x:row><x:row>${cell("A2", "Maps")}${formula}</x:row>`;
    const output = await annotated(workbookOf(rows), "=<b>_x0041_");
    const cells = [];
    for await (const row of readRows(scratchFile("a.xlsx", output))) cells.push(row.cells);
    expect(cells).toEqual([
      ["title", "", "", ...OURS.split(",")],
      ["Maps", "", "", "=<b>_x0041_", "0.5", "model"],
    ]);
    const sheet = (await partsOf(output))["xl/one.xml"];
    expect(sheet).toContain(`${formula}<x:c r="D2" t="inlineStr">`);
    expect(sheet).toContain('<x:c r="D1" s="3"');
  });

  it("widens a filter and an Excel table, so that sorting keeps rows together", async () => {
    const parts = await partsOf(workbookOf(`<x:row>${cell("A1", "title")}</x:row>`));
    const filter = '<autoFilter ref="A1:A9"/>';
    const input = zipOf({
      ...parts,
      "xl/one.xml": parts["xl/one.xml"]!.replace("</x:sheetData>", `$&${filter}`),
      "xl/_rels/one.xml.rels":
        '<Relationships><Relationship Id="1" Type="a/table" Target="t.xml"/></Relationships>',
      "xl/t.xml":
        '<table id="1" ref="A1:A9"><tableColumns count="1"><tableColumn id="4" name="title"/></tableColumns></table>',
    });
    const after = await partsOf(await annotated(input));
    expect(after["xl/one.xml"]).toContain('<autoFilter ref="A1:D9"/>');
    expect(after["xl/t.xml"]).toMatch(/ref="A1:D9".*count="4".*id="7" name="papersort_source"/);
  });
});

it.each([
  ["compressed with gzip", gzipSync("title\nMaps\n")],
  ["a zip archive", zipOf({ "a.csv": "title\nMaps\n" })],
  ["a Parquet file", madeFile("flat-snappy.parquet")],
  ["a list of titles", "Old maps\nNew seas\n"],
])("refuses what is %s", async (what, content) => {
  await expect(annotated(content)).rejects.toThrow(`input is ${what}`);
});
