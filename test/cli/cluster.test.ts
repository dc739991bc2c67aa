import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, test, vi } from "vitest";
import { papersort, start, succeed } from "../support/cli.js";
import { jsonLines, parseJsonLines, scratchFile, scratchFolder } from "../support/scratch.js";
import { grouping, inventedTitles, SUBJECTS } from "../support/titles.js";

const asRecords = (titles) =>
  titles.map(({ id, title, label }) => ({ id, title, labels: [label] }));
const records = asRecords(inventedTitles(400, SUBJECTS));
const file = scratchFile("papers.jsonl", jsonLines(records));
const cluster = async (args, options?) =>
  parseJsonLines(await succeed(["cluster", ...args], options));

describe("cluster", () => {
  test("gives one event a paper, in input order, whatever the threads and the order", async () => {
    const events = await cluster([file, "--jobs", "1"]);
    expect(events.map(({ id }) => id)).toEqual(records.map(({ id }) => id));
    expect(Object.keys(events[0])).toEqual(["type", "id", "group", "topic", "words"]);
    const input = jsonLines(records.toReversed());
    expect((await cluster(["--jobs", "2"], { input })).reverse()).toEqual(events);
  });

  test("under the paper preset, the topic is the merged cluster", async () => {
    const titles = ["Quark masses", "The quark masses", "Masses: quark, quark", "Gene maps", "Art"];
    const input = jsonLines(titles.map((title, id) => ({ id, title })));
    const topics = async (...flags) =>
      (await cluster(["--preset", "paper", ...flags], { input })).map(({ topic }) => topic === "1");
    expect(await topics()).toEqual([true, true, true, false, false]);
    expect(await topics("-T", "1")).toEqual([true, true, false, false, false]);
  });

  test("a table shows the largest topics, and users' text stays text", async () => {
    const input = jsonLines(
      [1, 2, 3].map((id) => ({ id, title: id < 3 ? "Quark\x1b[2J" : "Art" })),
    );
    const table = await succeed(["cluster", "--format", "table", "--top", "1"], { input });
    expect(
      table
        .split("\n")
        .slice(1)
        .map((line) => line.trim().split(/ +/)),
    ).toEqual([
      ["1", "2", "2J,", "quark"],
      ["Quark\ufffd[2J"],
      ["other", "1", ..."Titles that fit no topic".split(" ")],
      [""],
    ]);
  });

  test("--topics gives that many, and CSV names them, in memory and beyond the sample", async () => {
    for (const sample of ["1000", "200"]) {
      const args = ["cluster", file, "--topics", "3", "--cluster-sample", sample];
      const rows = parse(await succeed([...args, "--format", "csv"]), { columns: true });
      expect(Object.keys(rows[0])).toEqual(["id", "topic", "words", "group", "title", "name"]);
      expect(new Set(rows.map(({ topic }) => topic)).size).toBe(3);
      expect(new Set(rows.map(({ name }) => name)).size).toBe(3);
    }
  });

  test("--evaluate scores the topics against the labels", async () => {
    const scores = { papers: 400, labels: 6, topics: 6, ami: 1, ari: 1, nmi: 1 };
    expect(await cluster([file, "--evaluate"])).toEqual([scores]);
  });

  test("beyond the sample it goes through a temporary folder, and removes it", async () => {
    const env = { TMPDIR: scratchFolder() };
    const [scores] = await cluster([file, "--evaluate", "--cluster-sample", "200"], { env });
    expect(scores).toMatchObject({ papers: 400, ami: 1 });
    expect(readdirSync(env.TMPDIR)).toEqual([]);
  });

  test.each([
    [["--threshold", "0.5"], 2, "add --preset paper"],
    [["--topics", "5", "--preset", "paper"], 2, "leave out --preset"],
    [["--topics", "0"], 2, "from 1 to 1000"],
    [["--evaluate"], 1, "--label-column"],
    [[file, "--preset", "paper", "--cluster-sample", "100"], 1, "raise --cluster-sample"],
  ])("refuses with a remedy: %#", async (args, code, remedy) => {
    const result = await papersort(["cluster", ...args], { input: '{"title": "Quark masses"}\n' });
    expect(result).toMatchObject({ code, stdout: "", stderr: expect.stringContaining(remedy) });
  });
});

describe("run --clusters", () => {
  function stream() {
    const folder = scratchFolder();
    const state = ["--state", join(folder, "state")];
    const out = join(folder, "clusters.jsonl");
    return {
      state,
      args: [...state, "--clusters", out],
      events: () => parseJsonLines(readFileSync(out, "utf8")),
      status: async () => JSON.parse(await succeed(["status", "--json", ...state])),
    };
  }

  test("ends where cluster does, shows what is emerging, and follows retractions", async () => {
    const { state, args, events, status } = stream();
    const later = asRecords(inventedTitles(120, ["comet", "gene"], "q"));
    const changes = jsonLines([...later, { id: "p0", deleted: true }]);
    await succeed(["run", file, ...args]);
    await succeed(["run", ...args], { input: changes });
    expect(grouping(events())).toEqual(grouping(await cluster([file, "-"], { input: changes })));
    expect((await status()).emerging[0].words[0]).toMatch(/^comet/);

    await succeed(["forget", "p1", ...args]);
    expect(events().at(-1)).toEqual({ type: "retraction", id: "p1" });
    await succeed(["run", ...state], { input: jsonLines([{ id: "p2", deleted: true }]) });
    expect((await status()).clusters).toMatchObject({ papers: 517, topics: 7 });
  });

  test("places titles while its input is open, and goes on after kill -9", async () => {
    const { args, events, status } = stream();
    const running = start(["run", ...args]);
    running.child.stdin.write(jsonLines(records.slice(0, 200)));
    await vi.waitUntil(async () => (await status()).clusters?.papers === 200, { timeout: 120_000 });
    running.child.kill("SIGKILL");
    await running.done;
    await succeed(["run", ...args], { input: jsonLines(records.slice(200)) });
    expect(grouping(events())).toEqual(grouping(await cluster([file])));
  });

  test("does not write into its input", async () => {
    const { code } = await papersort(["run", file, ...stream().state, "--clusters", file]);
    expect([code, readFileSync(file, "utf8")]).toEqual([2, jsonLines(records)]);
  });
});
