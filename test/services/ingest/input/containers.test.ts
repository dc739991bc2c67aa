import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { constants, gunzipSync, gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { inputSize } from "../../../../services/ingest/input/chunks.js";
import { jsonLines, scratchFile, scratchFolder } from "../../../support/scratch.js";
import { papersOf, read, readPaths, zipOf } from "../read.js";

const one = (id: string) => jsonLines([{ id, title: "t" }]);
const many = (count: number) =>
  jsonLines(Array.from({ length: count }, (_, id) => ({ id, title: `on ${Math.sin(id)}` })));

const TREE = {
  "b.csv": "id,title\n3,t\n",
  "a-z.jsonl.gz": gzipSync(one("2")),
  "a/z.txt": one("1"),
  "c.zip": zipOf({ "inner.txt": one("4") }),
  "README.txt": "About this dump",
  "a/paper.pdf": "%PDF-1.7",
  ".DS_Store": "\0\0\0\x01Bud1",
  "__MACOSX/b.csv": "\0\x05\x16\x07",
};

it("reads a folder, its zip and its ZIP64 alike, and counts every byte", async () => {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(TREE)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  symlinkSync(folder, join(folder, "loop"));
  for (const path of [folder, scratchFile("x", zipOf(TREE)), scratchFile("x", zipOf(TREE, true))]) {
    const { outcomes, chunks, error } = await readPaths([path]);
    expect(error).toBeUndefined();
    expect(outcomes).toMatchObject(["1", "2", "3", "4"].map((id) => ({ paper: { id } })));
    expect(outcomes[3]?.source).toBe(`${path}/c.zip/inner.txt`);
    expect(chunks.filter(({ endsSource }) => endsSource)).toHaveLength(4);
    expect(chunks.reduce((sum, { inputBytes }) => sum + inputBytes, 0)).toBe(
      await inputSize([path]),
    );
  }
});

it.each([20, 30_000])("keeps every whole record of %i in a gzip cut short", async (count) => {
  const packed = gzipSync(many(count));
  const cut = packed.subarray(0, Math.floor(packed.length * 0.8));
  const whole =
    gunzipSync(cut, { finishFlush: constants.Z_SYNC_FLUSH }).toString().split("\n").length - 1;
  const { papers, rejects, error } = await read(cut, {}, "dump.gz");
  expect([papers.length, rejects.length]).toEqual([whole, 0]);
  expect(error?.message).toMatch(/dump\.gz is cut short/);
});

it("reads a gzip padded with zeros", async () => {
  expect(await papersOf(Buffer.concat([gzipSync(one("1")), Buffer.alloc(200_000)]))).toHaveLength(
    1,
  );
});

function flipped(bytes: Buffer, at: number): Buffer {
  bytes[at]! ^= 1;
  return bytes;
}

const gzip = gzipSync(many(50));
const zip = zipOf({ "a.txt": many(50) });

it.each([
  ["damaged", flipped(Buffer.from(gzip), gzip.length - 6)],
  ["cut short", gzip.subarray(0, 5)],
  ["damaged or cut short", zip.subarray(0, 200)],
  ["checksum", flipped(Buffer.from(zip), zip.indexOf("PK\x01\x02") + 16)],
  ["no data files", zipOf({ README: "nothing" })],
  ["packed more than", [1, 2, 3, 4].reduce((bytes) => gzipSync(bytes), gzip)],
  ["save it as CSV", zipOf({ "[Content_Types].xml": "", "xl/workbook.xml": "" })],
  ["a PDF", "%PDF-1.7\n"],
  ["bzip2 -dc", "BZh91AY&SY"],
  ["Zstandard file", Buffer.from("28b52ffd0458", "hex")],
  ["xz -dc", Buffer.from("fd377a585a00", "hex")],
  ["tar archive", gzipSync(`${"a.txt".padEnd(257, "\0")}ustar\0`)],
  ["binary", Buffer.from(Array.from({ length: 512 }, (_, i) => (i * 37 + 5) % 256))],
  ["web page", "<!DOCTYPE html>\n<title>404</title>"],
  ["XML of an unknown kind (<mods>)", '<?xml version="1.0"?>\n<mods><title>Gout</title></mods>'],
  ["Excel 97", Buffer.from("d0cf11e0a1b11ae1", "hex")],
])("names the file and says: %s", async (message, content) => {
  const { error } = await read(content, {}, "given");
  expect(error?.message).toContain("given");
  expect(error?.message).toContain(message);
});

it("fails on a missing file or an empty folder before it reads anything", async () => {
  for (const path of [join(scratchFolder(), "missing"), scratchFolder()]) {
    const { chunks, error } = await readPaths([scratchFile("a", one("1")), path]);
    expect(chunks).toEqual([]);
    expect(error?.message).toContain(path);
  }
});

it("reads an empty file as no records", async () => {
  expect(await read("")).toMatchObject({
    outcomes: [],
    chunks: [{ endsSource: true }],
    error: undefined,
  });
});
