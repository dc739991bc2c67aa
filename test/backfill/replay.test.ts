import { copyFileSync, utimesSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { historyFiles } from "../../pipeline/backfill/files.js";
import { START } from "../../pipeline/backfill/place.js";
import { replay } from "../../pipeline/backfill/replay.js";
import { readTitles } from "../../pipeline/clusters/titles.js";
import { Pacer } from "../../shared/pacer.js";
import { jsonLines, scratchFile } from "../support/scratch.js";
import { idsOf, papers } from "./history.js";

const keyOf = async (path: string, read = {}) => (await historyFiles([path], read))[0].key;

describe("a file's key", () => {
  test("is pinned, because positions are stored under it", async () => {
    const file = scratchFile("a.txt", "Quark masses\n");
    expect(await keyOf(file, { lang: "en", idPrefix: undefined })).toBe(
      "425d2c290bc124b21fea88cfc5f231d8",
    );
    const large = scratchFile("b.txt", Buffer.alloc(17 * 2 ** 20, "Quark masses\n"));
    utimesSync(large, 1e9, 1e9);
    expect(await keyOf(large)).toBe("beaeecfc5f65601d05c5668f954ebc57");
  });

  test("follows the content and the reading flags, and not the path", async () => {
    const [file, copy, edited] = ["one\n", "one\n", "two\n"].map((text) => scratchFile("a", text));
    expect(await keyOf(copy)).toBe(await keyOf(file));
    expect(await keyOf(file, { taxonomy: "raw" })).toBe(await keyOf(file));
    expect(await keyOf(edited)).not.toBe(await keyOf(file));
    expect(await keyOf(file, { lang: "en" })).not.toBe(await keyOf(file));
    expect(await historyFiles([file, edited, copy], {})).toHaveLength(2);
  });

  test("of a large file changes with an edit between the samples", async () => {
    const bytes = Buffer.alloc(17 * 2 ** 20, "a");
    const file = scratchFile("large", bytes);
    utimesSync(file, 1e9, 1e9);
    const key = await keyOf(file);
    copyFileSync(file, `${file}.moved`);
    utimesSync(`${file}.moved`, 1e9, 1e9);
    expect(await keyOf(`${file}.moved`)).toBe(key);
    writeFileSync(file, bytes.fill("b", 500_000, 500_001));
    expect(await keyOf(file)).not.toBe(key);
  });
});

async function replayed(path: string, from, rate?: number) {
  const watcher = { read() {}, progress() {} };
  const history = { files: await historyFiles([path], {}), read: {}, rate, jobs: 1 };
  const steps = [];
  for await (const step of replay(history, { watcher, stored: () => from, parse: readTitles })) {
    steps.push({ ids: idsOf(step.batch.items), rejects: step.batch.rejects, place: step.place });
  }
  return steps;
}

const many = papers(4000);
const FORMS = {
  "JSON Lines in gzip": gzipSync(jsonLines(many).replaceAll("}\n", "}\r\n\n")),
  "an array on one line": JSON.stringify(many),
  "a table with line breaks in cells": `id,title\n${many.map((p) => `${p.id},"${p.title}\nmore"\n`).join("")}`,
};

test.each(Object.entries(FORMS))("%s resumes exactly from any place", async (_, content) => {
  const file = scratchFile("history", content);
  const steps = await replayed(file, undefined, 15_000);
  expect(steps.flatMap((step) => step.ids)).toEqual(idsOf(many));
  expect(steps.length).toBeGreaterThan(3);
  expect(steps.map((step) => step.place.done).indexOf(true)).toBe(steps.length - 1);
  for (const at of [0, steps.length - 3, steps.length - 1]) {
    const rest = await replayed(file, steps[at].place);
    const ids = [...steps.slice(0, at + 1), ...rest].flatMap((step) => step.ids);
    expect(ids).toEqual(idsOf(many));
  }
});

test("a reject keeps its line after a resume", async () => {
  const file = scratchFile("a.jsonl", `${jsonLines(papers(5))}{"title": \n`);
  const [{ rejects }] = await replayed(file, { ...START, records: 3 });
  expect(rejects).toMatchObject([{ source: file, line: 6 }]);
});

test("today's position is readable, and an unknown version is refused by name", async () => {
  const file = scratchFile("a.jsonl", jsonLines(papers(3)));
  const stored = JSON.parse('{"version":1,"records":2,"bytes":600,"done":false}');
  expect((await replayed(file, stored))[0].ids).toEqual(idsOf(papers(1, 2)));
  await expect(replayed(file, { ...stored, version: 2 })).rejects.toThrow(/format version 2/);
});

test("a pacer never runs ahead of its rate, and a stop ends its wait", async () => {
  const pacer = new Pacer(1000);
  const began = performance.now();
  for (let i = 0; i < 3; i++) await pacer.take(pacer.slice);
  expect(performance.now() - began).toBeGreaterThan(290);
  await pacer.take(1e6, AbortSignal.abort());
});
