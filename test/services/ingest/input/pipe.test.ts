import { execFileSync } from "node:child_process";
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { inputSize, readChunks } from "../../../../services/ingest/input/chunks.js";
import { parseChunk } from "../../../../services/ingest/input/parse-chunk.js";
import { scratchFolder } from "../../../support/scratch.js";
import { readPaths, zipOf } from "../read.js";

function namedPipe() {
  const path = join(scratchFolder(), "pipe");
  execFileSync("mkfifo", [path]);
  return { path, writer: createWriteStream(path) };
}

it.each([
  ["JSON Lines", ['{"title":"One"}\n', '{"title":"Two"}\n']],
  ["an array", ['[{"title":"One"}', ',{"title":"Two"}']],
  ["pretty JSON", ['{\n "title": "One"\n}\n', '{\n "title": "Two"\n}\n']],
  ["CSV", ["title,label\nOne,A\n", '"Two",B\n']],
  ["TSV", ["id\ttitle\n1\tOne\n", '2\t"Two"\n']],
  ["BibTeX", ["@misc{a, title={One}}", "\n@misc{b, title={Two}}"]],
  ["RIS", ["TY  - JOUR\nTI  - One\nER  - \n", "TY  - JOUR\nTI  - Two\nER  - \n"]],
  ["titles", ["One\n", "Two\n"]],
  ["gzip", [gzipSync('{"title":"One"}\n'), gzipSync('{"title":"Two"}\n')]],
])(
  "hands over each record of %s while the pipe is quiet, until aborted",
  async (_, [first, second]) => {
    const { path, writer } = namedPipe();
    const stop = new AbortController();
    const seen: unknown[] = [];
    writer.write(first);
    for await (const chunk of readChunks([path], {}, stop.signal)) {
      parseChunk(chunk, {}, (outcome) => seen.push(outcome));
      if (seen.length === 1) writer.write(second);
      else setImmediate(() => stop.abort());
    }
    writer.destroy();
    expect(seen).toMatchObject([{ paper: { title: "One" } }, { paper: { title: "Two" } }]);
  },
);

it("reads a zip from a pipe, whose size is unknown", async () => {
  const { path, writer } = namedPipe();
  writer.end(zipOf({ "a.csv": "title\nOne\n" }));
  expect(await inputSize([path])).toBeUndefined();
  expect((await readPaths([path])).papers).toMatchObject([{ title: "One" }]);
});

it("refuses a line that never ends, after the records before it", async () => {
  const { path, writer } = namedPipe();
  function* endless() {
    yield '{"title":"One"}\n{"title":"';
    for (const piece = Buffer.alloc(1 << 20, "x"); ; ) yield piece;
  }
  const writing = pipeline(endless(), writer).catch((error) => error.code);
  const { papers, error } = await readPaths([path]);
  expect(papers).toHaveLength(1);
  expect(error).toMatchObject({ code: "limit", message: expect.stringContaining("pipe:2:") });
  expect(await writing).toBe("EPIPE");
});
