import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { putNote } from "../../services/trainer/keys.js";
import { Store } from "../../shared/store/store.js";
import { MAIN, papersort, start, succeed } from "../support/cli.js";
import { SAMPLE_FILE, samplePapers } from "../support/papers.js";
import { jsonLines, parseJsonLines, scratchFile, scratchFolder } from "../support/scratch.js";
import { learned, manyPapers, newState, statusOf } from "../support/state.js";

const PATIENTLY = { timeout: 60_000, interval: 2 };
const papers = manyPapers(12_000);
const bigFile = scratchFile("big.jsonl", jsonLines(papers));
let clean: { papers: number };

beforeAll(async () => {
  clean = await statusOf(await learned(bigFile, "--jobs", "1"));
});

/** The bytes in RocksDB's write-ahead logs, which grow as batches are written. */
function loggedBytes(state) {
  if (!existsSync(state)) return -1;
  const logs = readdirSync(state).filter((name) => name.endsWith(".log"));
  const sizes = logs.map(
    (name) => statSync(join(state, name), { throwIfNoEntry: false })?.size ?? 0,
  );
  return sizes.reduce((a, b) => a + b, 0);
}

async function expectWholePapersThenCleanRerun(state) {
  const { papers: held, digest } = await statusOf(state);
  const prefix = scratchFile("prefix.jsonl", jsonLines(papers.slice(0, held)));
  expect(digest).toBe((await statusOf(await learned(prefix))).digest);
  await succeed(["learn", bigFile, "--state", state]);
  expect(await statusOf(state)).toEqual(clean);
  return held;
}

test("any number of threads gives the same model", async () => {
  expect(clean.papers).toBe(papers.length);
  expect(await statusOf(await learned(bigFile, "--jobs", "3"))).toEqual(clean);
});

test.each([0, 1, 3])(
  "after kill -9 in commit %i, a state holds whole papers and a rerun is clean",
  async (last) => {
    const state = newState();
    // Standard input stays open, so the command cannot finish first.
    const learning = start(["learn", "--state", state]);
    for (let commit = 0; commit <= last; commit++) {
      const before = loggedBytes(state);
      learning.child.stdin.write(jsonLines(papers.slice(commit * 2500, (commit + 1) * 2500)));
      // The first change is the folder's creation, and the later ones are batches being written.
      await expect.poll(() => loggedBytes(state), PATIENTLY).not.toBe(before);
    }
    learning.child.kill("SIGKILL");
    await learning.done;
    await expectWholePapersThenCleanRerun(state);
  },
);

test("a write that the disk refuses gives a remedy, and loses nothing", async () => {
  const state = await learned(scratchFile("first.jsonl", jsonLines(papers.slice(0, 500))));
  // A limit on file size fails a write partway, as a full disk does.
  const command = ["-c", 'ulimit -f 1000 && exec "$@"', "bash", process.execPath, MAIN];
  const { status, stderr } = spawnSync("bash", [...command, "learn", bigFile, "--state", state]);
  expect(String(stderr)).toMatch(/papersort: The disk that holds .* is full; free some space/);
  expect(status).toBe(1);
  expect(await expectWholePapersThenCleanRerun(state)).toBeGreaterThanOrEqual(500);
});

test("while one process learns, others classify, a second writer is refused, and SIGTERM commits", async () => {
  const state = newState();
  const learning = start(["learn", "--state", state]);
  learning.child.stdin.write(jsonLines(samplePapers));
  await expect.poll(async () => (await statusOf(state)).papers, PATIENTLY).toBe(200);
  const during = await succeed(["classify", SAMPLE_FILE, "--state", state]);

  const second = await papersort(["learn", SAMPLE_FILE, "--state", state]);
  expect(second.stderr).toMatch(/^papersort: Another process is writing to .*; wait/);
  expect(second.code).toBe(1);

  learning.child.kill("SIGTERM");
  expect(await learning.done).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("200 learned"),
  });
  expect(await succeed(["classify", SAMPLE_FILE, "--state", state])).toBe(during);
});

test("forget undoes learning, and says which ids it did not know", async () => {
  const visitor = scratchFile(
    "v.jsonl",
    jsonLines([{ id: "1612.05936", title: "Gold", labels: ["Alchemy"] }]),
  );
  const state = await learned(SAMPLE_FILE, visitor);
  const { stderr } = await papersort(["forget", "1612.05936v2", "nobody", "--state", state]);
  expect(stderr).toMatch(/^nobody is not among the papers .*\nForgot 1 paper\.\n$/);
  expect(await statusOf(state)).toEqual(await statusOf(await learned(SAMPLE_FILE)));
});

test("a retraction through learn reaches the topics", async () => {
  const state = newState();
  await succeed(["run", SAMPLE_FILE, "--state", state, "--clusters", scratchFile("c.jsonl", "")]);
  await succeed(["learn", "--state", state], { input: jsonLines([{ id: "S001", deleted: true }]) });
  expect(await statusOf(state)).toMatchObject({ papers: 199, clusters: { papers: 199 } });
});

test("two sources that share ids get a warning, and --id-prefix keeps them apart", async () => {
  const [first, second] = ["Quarks", "Genes"].map((title) =>
    scratchFile("p.jsonl", jsonLines([{ id: 1, title, labels: ["A"] }])),
  );
  const { stderr } = await papersort(["learn", first, second, "--state", newState()]);
  expect(stderr).toMatch(/1 replaced.*\nWarning: .*different title.*--id-prefix/);
  const state = await learned(first);
  await succeed(["learn", second, "--id-prefix", "b:", "--state", state]);
  expect((await statusOf(state)).papers).toBe(2);
});

describe("bad input", () => {
  const [one, two] = samplePapers.map((paper) => JSON.stringify(paper));
  const broken = scratchFile(
    "broken.jsonl",
    `${one}\n{"title": "cut\n{"title": {"a": 1}}\n${two}\n`,
  );

  test("bad records are named by file and line, and the rest go on", async () => {
    const [state, rejects] = [newState(), join(scratchFolder(), "rejects.jsonl")];
    const { code, stderr } = await papersort([
      "learn",
      broken,
      "--state",
      state,
      "--rejects",
      rejects,
    ]);
    expect(stderr).toMatch(
      /broken.jsonl:2: .*\n.*broken.jsonl:3: .*title.*\n.*--from fields\.\n.*2 learned, 2 rejected/,
    );
    expect(code).toBe(0);
    expect((await statusOf(state)).papers).toBe(2);
    expect(parseJsonLines(readFileSync(rejects, "utf8"))).toMatchObject([
      { line: 2, record: '{"title": "cut' },
      { line: 3 },
    ]);
  });

  test.each([
    [[broken, "--strict"], 1, /--strict allows no rejects/],
    [[scratchFile("all.jsonl", '{"title": {}}\n')], 1, /Every record was rejected/],
    [[broken, "--label-column", "feild"], 0, /no record has the field that --label-column names/],
    [["absent.jsonl"], 1, /absent\.jsonl/],
    [[broken, "--rejects", broken], 2, /is also an input/],
    [[broken, "--hash-bits", "33"], 2, /from 8 to 32/],
    [[broken, "--without", "titles"], 2, /Choose from keyword/],
    [[broken, "--frobnicate"], 2, /unknown option/],
  ])("learn %j exits %i", async (args, expectedCode, message) => {
    const { code, stderr } = await papersort(["learn", ...args, "--state", newState()]);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(code).toBe(expectedCode);
  });

  test("a column of thousands of labels is refused, and leaves the model as it was", async () => {
    const state = await learned(SAMPLE_FILE);
    const before = await statusOf(state);
    const args = ["learn", bigFile, "--label-column", "id", "--state", state];
    const { code, stderr } = await papersort(args);
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/More than 2000 papers have their own id.*--label-column/),
    ]);
    expect(await statusOf(state)).toEqual(before);
  });

  test("settings are remembered, and others are refused by name", async () => {
    const state = await learned(SAMPLE_FILE, "--hash-bits", "20", "--without", "pair");
    const before = await statusOf(state);
    await succeed(["learn", SAMPLE_FILE, "--state", state]);
    const { code, stderr } = await papersort([
      "learn",
      SAMPLE_FILE,
      "--state",
      state,
      "--hash-bits",
      "24",
    ]);
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining("built with --hash-bits 20, not 24"),
    ]);
    expect(await statusOf(state)).toEqual(before);
  });

  test("a state from a newer release is refused by name", async () => {
    const state = await learned(SAMPLE_FILE);
    const store = await Store.open(state);
    await store.write([putNote("state", { version: 99 })]);
    await store.close();
    const { code, stderr } = await papersort(["learn", SAMPLE_FILE, "--state", state]);
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/format version 99.*upgrade papersort/),
    ]);
  });

  const tableOf = (state) =>
    join(
      state,
      readdirSync(state).find((name) => name.endsWith(".sst")),
    );
  test.each([
    [
      "a table overwritten",
      (state) => writeFileSync(tableOf(state), readFileSync(tableOf(state)).fill(7, 100, 45_000)),
    ],
    ["a table deleted", (state) => rmSync(tableOf(state))],
    ["CURRENT deleted", (state) => rmSync(join(state, "CURRENT"))],
    ["CURRENT garbled", (state) => writeFileSync(join(state, "CURRENT"), "MANIFEST-9\n")],
  ])("a state with %s is reported as damaged", async (_, damage) => {
    const state = await learned(SAMPLE_FILE);
    damage(state);
    for (const args of [["status"], ["learn", SAMPLE_FILE]]) {
      const { code, stderr } = await papersort([...args, "--state", state]);
      expect([code, stderr]).toEqual([1, expect.stringMatching(/is damaged .*restore it/)]);
    }
  });

  test.each([
    ["false", 0],
    ["0", 0],
    ["true", 1],
  ])("PAPERSORT_STRICT=%s exits %i", async (PAPERSORT_STRICT, code) => {
    const env = { PAPERSORT_STRICT };
    expect((await papersort(["learn", broken, "--state", newState()], { env })).code).toBe(code);
  });

  test("a file is not taken for a state", async () => {
    const { stderr } = await papersort(["learn", SAMPLE_FILE, "--state", broken]);
    expect(stderr).toContain("is a file; give --state a folder");
  });

  test("a folder of other files is not made into a state", async () => {
    const folder = join(scratchFile("thesis.tex", "…"), "..");
    const { stderr } = await papersort(["learn", SAMPLE_FILE, "--state", folder]);
    expect(stderr).toContain("holds other files (thesis.tex)");
    expect(readdirSync(folder)).toEqual(["thesis.tex"]);
  });
});
