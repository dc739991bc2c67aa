import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { beforeAll, expect, test } from "vitest";
import { papersort, start, succeed } from "../support/cli.js";
import { jsonLines, parseJsonLines, scratchFile, scratchFolder } from "../support/scratch.js";
import { learned, manyPapers, newState, statusOf } from "../support/state.js";

const fileOf = (records) => scratchFile("papers.jsonl", jsonLines(records));
/** Each has three paths, of about 300 in all. */
const papers = manyPapers(1500).map((paper, i) => ({
  ...paper,
  labels: [`${paper.labels[0]} > Any`, `${paper.labels[0]} > Part ${i % 200}`, `Year > ${i % 100}`],
}));
const file = fileOf(papers);
const asked = fileOf(papers.slice(0, 40));
let state: string;

beforeAll(async () => {
  state = await learned(file, "--multi-label", "--jobs", "1");
});

const classify = (folder, ...args) => succeed(["classify", asked, "--state", folder, ...args]);

test("sets and confidences depend on no order, correction, thread or kill -9", async () => {
  const other = newState();
  const learning = start(["learn", "--multi-label", "--state", other]);
  const partlyWrong = papers.map((it) => ({ ...it, labels: [it.labels[0], "Wrong"] }));
  learning.child.stdin.write(jsonLines(partlyWrong.slice(0, 300)));
  const held = async () => (await statusOf(other)).papers;
  await expect.poll(held, { timeout: 60_000 }).toBeGreaterThan(0);
  learning.child.kill("SIGKILL");
  await learning.done;

  const extra = [
    { ...papers[0], id: "extra" },
    { id: "extra", deleted: true },
  ];
  const reversed = papers.map((it) => ({ ...it, labels: it.labels.toReversed() })).toReversed();
  // The state remembers the setting.
  await succeed(["learn", fileOf([...extra, ...reversed]), "--state", other, "--jobs", "3"]);
  expect(await statusOf(other)).toEqual(await statusOf(state));
  const answers = await classify(state, "--jobs", "1");
  expect(await classify(other, "--jobs", "3")).toBe(answers);
  expect(parseJsonLines(answers).some(({ labels }) => labels.length > 1)).toBe(true);
});

test("tables and CSV show sets and paths, and status only the largest of many labels", async () => {
  const [row] = parse(await classify(state, "--format", "csv"), { columns: true });
  expect(row.given).toBe(papers[0].labels.join("; "));
  const set = row.labels.split("; ").map((item) => item.replace(/ [01]\.\d{3}$/, ""));
  expect(set.toSorted()).toEqual(papers[0].labels);
  expect(row.path).toMatch(new RegExp(`^${row.label.split(" > ")[0]} [01]\\.\\d{3}$`));
  const table = await classify(state, "--format", "table");
  expect(table).toMatch(/\n {4}in \w+ [01]\.\d\d\n {4}also 0\.\d\d \w+ > /);

  const status = await succeed(["status", "--state", state]);
  expect(status).toMatch(/multi-label[\s\S]*the largest of 3\d\d labels/);
  expect(status.split("\n").length).toBeLessThan(60);
});

test("evaluate scores sets and levels, in short", async () => {
  const report = join(scratchFolder(), "report.html");
  const args = ["evaluate", fileOf(papers.slice(0, 500)), "--multi-label", "--method", "blend,svm"];
  const text = await succeed([...args, "--report", report]);
  expect(text).toMatch(/nDCG at 5 +micro F1\nblend +[01]\.\d+ .*\nsvm +[01]\./);
  expect(text).toMatch(/mean confidence\nblend +1 .*\nblend +2 /);
  expect(text.split("\n").length).toBeLessThan(120);
  expect(readFileSync(report, "utf8")).toMatch(/Sets of labels[\s\S]*Levels of the path/);
});

test("without the flag, the summary counts further labels and cross-lists", async () => {
  const input = jsonLines([
    { id: "a", title: "Graphs", labels: ["A", "B", "C"] },
    { id: "1601.00001", title: "Trees", categories: "cs.LG cs.AI stat.ML" },
  ]);
  const learn = (...args) => papersort(["learn", "--state", newState(), ...args], { input });
  expect((await learn()).stderr).toMatch(/Passed over 3 further labels.* --multi-label/);
  expect((await learn("--multi-label")).stderr).not.toMatch(/Passed over/);
  const vectors = await succeed(["export", "--multi-label"], { input });
  expect(vectors).toMatch(/^1,2,3 .*\n4,5 /);
});

test("--taxonomy topics reads paths from OpenAlex's JSON and CSV", async () => {
  const names = ["Life Sciences", "Neuroscience", "Neurology", "Sleep, Memory"];
  const [domain, field, subfield, topic] = names.map((name) => ({ display_name: name }));
  const work = {
    id: "https://openalex.org/W1",
    title: "Sleep",
    concepts: [{ display_name: "Biology", score: 1 }],
    primary_topic: { ...topic, subfield, field, domain },
    topics: [{ ...topic, subfield, field, domain }, { display_name: "Without its ancestors" }],
  };
  const columns = ["domain.", "field.", "subfield.", ""].map(
    (level) => `primary_topic.${level}display_name`,
  );
  const csv = `id,title,${columns}\nW2,Sleep,${names.map((name) => `"${name}"`)}\n`;
  const files = [
    fileOf([work]),
    scratchFile("works.csv", csv),
    scratchFile("names.csv", `title,${columns[3]}\nSleep,"Sleep, Memory"\n`),
    fileOf([
      { title: "Sleep", fos: ["Biology"] },
      { id: "1601.00001", title: "Trees", categories: "cs.LG" },
    ]),
  ];
  const read = parseJsonLines(await succeed(["read", ...files, "--taxonomy", "topics"]));
  const path = [names.join(" > ")];
  expect(read.map(({ labels }) => labels)).toEqual([
    path,
    path,
    ["Sleep, Memory"],
    undefined,
    undefined,
  ]);
});
