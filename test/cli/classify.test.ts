import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { SMALL_INPUT_BYTES } from "../../pipeline/reading/jobs.js";
import { papersort, start, succeed } from "../support/cli.js";
import { SAMPLE_FILE, samplePapers } from "../support/papers.js";
import { jsonLines, parseJsonLines, scratchFile, scratchFolder } from "../support/scratch.js";
import { learned, manyPapers, newState, statusOf } from "../support/state.js";

const papers = manyPapers(6000);
const bigFile = scratchFile("big.jsonl", jsonLines(papers));
let state: string;

beforeAll(async () => {
  state = await learned(SAMPLE_FILE);
});

describe("classify", () => {
  test("gives the same events in input order at any number of threads, and changes nothing", async () => {
    const files = () =>
      readdirSync(state).map((name) => [name, statSync(join(state, name)).mtimeMs]);
    const before = files();
    const alone = await succeed(["classify", bigFile, "--state", state, "--jobs", "1"]);
    expect(await succeed(["classify", bigFile, "--state", state, "--jobs", "3"])).toBe(alone);
    expect(parseJsonLines(alone).map(({ id }) => id)).toEqual(papers.map(({ id }) => id));
    expect(files()).toEqual(before);
  });

  test("a model of many abstracts, which two threads share by steps, gives the same events", async () => {
    const withJobs = (jobs) =>
      succeed(["classify", bigFile, "--model", "disciplines", "--jobs", jobs]);
    expect(await withJobs("2")).toBe(await withJobs("1"));
  });

  test("a large file, whose threads start early, gives the same events and the same errors", async () => {
    const padded = papers.map((paper) => ({ ...paper, note: "x".repeat(600) }));
    const file = scratchFile("large.jsonl", jsonLines(padded));
    expect(statSync(file).size).toBeGreaterThan(SMALL_INPUT_BYTES);
    const alone = await succeed(["classify", bigFile, "--state", state, "--jobs", "1"]);
    expect(await succeed(["classify", file, "--state", state, "--jobs", "2"])).toBe(alone);
    const refused = await papersort(["classify", file, "--model", "absent", "--jobs", "2"]);
    expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining("no model absent")]);
  });

  test("passes retractions on", async () => {
    const input = jsonLines([{ id: "S001", deleted: true }]);
    expect(await succeed(["classify", "--state", state], { input })).toBe(
      '{"type":"retraction","id":"S001"}\n',
    );
  });

  test("keeps users' text as text in CSV and in a table", async () => {
    const input = jsonLines([{ id: "@a", title: '=SUM(A1) quark, "x"\u001b[2J\u202e\nnext' }]);
    const write = (format) =>
      succeed(["classify", "--state", state, "--format", format], { input });
    expect(parse(await write("csv"), { columns: true })).toMatchObject([
      { id: "'@a", label: "Physics", title: '\'=SUM(A1) quark, "x"\ufffd[2J\ufffd next' },
    ]);
    expect(await write("table")).toMatch(/^id .*\n@a +Physics .*"x"\ufffd\[2J\ufffd next\n$/);
  });

  test("a table fits a narrow terminal, and tells ids that are URLs apart", async () => {
    const title = `${samplePapers[0].title}, revisited at some length`;
    const input = jsonLines([{ ...samplePapers[0], id: "https://openalex.org/W123", title }]);
    for (const args of [
      ["classify", "--state", state],
      ["run", "--state", newState()],
    ]) {
      const table = await succeed([...args, "--format", "table"], {
        input,
        env: { COLUMNS: "80" },
      });
      expect(Math.max(...table.split("\n").map((line) => line.length))).toBe(80);
      expect(table).toContain("\nW123 ");
      expect(80 - table.indexOf("title")).toBeGreaterThanOrEqual(args[0] === "run" ? 27 : 37);
    }
  });

  test("says when papers come with labels that the model lacks", async () => {
    const input = jsonLines([{ title: "Quarks", labels: ["Alchemy"] }, samplePapers[0]]);
    const { stderr } = await papersort(["classify", "--state", state], { input });
    expect(stderr).toContain("The model lacks the label of 1 paper");
  });

  test("ends quietly when its reader leaves", async () => {
    const running = start(["classify", bigFile, "--state", state]);
    await once(running.child.stdout, "data");
    running.child.stdout.destroy();
    expect(await running.done).toMatchObject({ code: 0, stderr: "" });
  });

  test("refuses a --state that is not there", async () => {
    const { code, stderr } = await papersort([
      "classify",
      "--title",
      "quark",
      "--state",
      newState(),
    ]);
    expect([code, stderr]).toEqual([1, expect.stringContaining("run `papersort learn` first")]);
  });

  test("with nothing learned, uses the starter model and says so", async () => {
    const cwd = scratchFolder();
    const title = "Quark masses from lattice QCD";
    const { stdout, stderr } = await papersort(["classify", "--title", title], { cwd });
    expect(JSON.parse(stdout).label).toBe("Physics");
    expect(stderr).toContain("starter model `fields`");
    expect(readdirSync(cwd)).toEqual([]);
  });

  test("reads flags from the environment", async () => {
    const env = { PAPERSORT_STATE: state, PAPERSORT_TOP: "2" };
    const event = JSON.parse(await succeed(["classify", "--title", "quark"], { env }));
    expect(event.model).toBe((await statusOf(state)).model);
    expect(event.alternatives).toHaveLength(1);
  });
});

describe("run", () => {
  const run = (args, options?) => succeed(["run", ...args, "--state", newState()], options);

  test("gives the same output from a file, a pipe and threads, and learns as learn does", async () => {
    const ran = newState();
    const output = await succeed(["run", bigFile, "--state", ran, "--jobs", "1"]);
    expect(await run(["--jobs", "2"], { input: readFileSync(bigFile) })).toBe(output);
    expect(await statusOf(ran)).toEqual(await statusOf(await learned(bigFile)));
  });

  test("labels each paper before it learns it", async () => {
    const events = parseJsonLines(await run([SAMPLE_FILE]));
    expect(events[0]).toMatchObject({
      label: null,
      reason: "no-model",
      given: samplePapers[0].labels[0],
    });
    const firstOfEach = events.filter(
      (e, i) => events.findIndex(({ given }) => given === e.given) === i,
    );
    expect(firstOfEach.filter(({ label, given }) => label === given)).toEqual([]);
    expect(new Set(events.map(({ model }) => model)).size).toBeGreaterThan(40);
  });

  test("takes a snapshot at the end of each file", async () => {
    const next = scratchFile("next.jsonl", jsonLines([{ title: "Quarks" }]));
    const last = parseJsonLines(await run([SAMPLE_FILE, next])).at(-1);
    expect(last.model).toBe((await statusOf(state)).model);
  });

  test("answers each paper at once on a quiet pipe", async () => {
    const running = start(["run", "--state", newState()]);
    for (const paper of samplePapers.slice(0, 3)) {
      running.child.stdin.write(jsonLines([paper]));
      await expect.poll(() => running.output.stdout, { timeout: 60_000 }).toContain(paper.id);
    }
    running.child.stdin.end();
    expect((await running.done).code).toBe(0);
  });
});

describe("model files", () => {
  const classify = (...source) => succeed(["classify", SAMPLE_FILE, "--explain", ...source]);

  async function save(...flags) {
    const file = join(scratchFolder(), "sample.model");
    await succeed(["save", file, "--state", state, ...flags]);
    return file;
  }

  test("a saved model labels as its state does, and holds no text", async () => {
    const file = await save();
    expect(await classify("--model", file)).toBe(await classify("--state", state));
    expect(readFileSync(file, "latin1")).not.toMatch(/quark|S001/i);
  });

  test("save replaces a model, and no other file", async () => {
    await succeed(["save", await save(), "--state", state]);
    const file = scratchFile("papers.jsonl", "{}\n");
    expect((await papersort(["save", file, "--state", state])).code).toBe(2);
    expect(readFileSync(file, "utf8")).toBe("{}\n");
  });

  test("--min-count drops the rare features only", async () => {
    const file = await save("--min-count", "2");
    async function isCounted(title) {
      const args = ["classify", "--model", file, "--title", title, "--explain"];
      return JSON.parse(await succeed(args)).evidence.some(({ kind }) => kind === "keyword");
    }
    expect([await isCounted("kagome"), await isCounted("quark")]).toEqual([false, true]);
  });

  test.each([
    ["cut short", (bytes) => bytes.subarray(0, -1), /fails its checksum; copy it again/],
    ["newer", (bytes) => bytes.fill(9, 4, 5), /format version 9.*upgrade papersort/],
    ["no model", () => "title,label\nQuarks,Physics\n", /damaged or of another kind/],
  ])("a file that is %s is refused", async (_, change, message) => {
    const file = scratchFile("bad.model", change(readFileSync(await save())));
    const { code, stderr } = await papersort(["classify", "--model", file, "--title", "quark"]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
  });

  test.each(["fields", "disciplines"])("the starter model %s is at most 4 MB", (name) => {
    expect(statSync(resolve(`models/${name}.model`)).size).toBeLessThanOrEqual(4_000_000);
  });
});
