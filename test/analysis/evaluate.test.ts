import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ALL_METHODS } from "../../analysis/options.js";
import { papersort, succeed } from "../support/cli.js";
import { SAMPLE_FILE } from "../support/papers.js";
import { jsonLines, parseJsonLines, scratchFile, scratchFolder } from "../support/scratch.js";
import { labelledSample, titled } from "./support.js";

const file = (papers) => scratchFile("papers.jsonl", jsonLines(papers));
const train = file(labelledSample.filter((_, i) => i % 4 === 0));
const test = file(labelledSample.filter((_, i) => i % 4 !== 0));

async function evaluated(...args) {
  const { code, stdout, stderr } = await papersort(["evaluate", "--json", ...args]);
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

describe("a saved model", () => {
  it.each(ALL_METHODS)("of %s gives classify the answers that evaluate scored", async (method) => {
    const model = join(scratchFolder(), "m.model");
    const threshold = ["--min-confidence", "0.5"];
    const flags = ["--test", test, "--method", method, "--save", model, ...threshold];
    const [{ labels, confusion, coverage }] = (await evaluated(train, ...flags)).results;
    const events = parseJsonLines(
      await succeed(["classify", test, "--model", model, ...threshold]),
    );
    const papers = (given, said) =>
      events.filter((event) => event.given === given.label && event.label === said.label).length;
    expect(labels.map((given) => labels.map((said) => papers(given, said)))).toEqual(confusion);
    expect(coverage).toBeGreaterThan(0);
    expect(events.filter(({ label }) => label !== null).length / events.length).toBe(coverage);
  });

  it("of a batch method takes classify's flags, and refuses those it cannot honour", async () => {
    const model = join(scratchFolder(), "m.model");
    const stopWords = scratchFile("stop.txt", "heavy");
    const papers = file(titled(["heavy quark", "Physics"], ["gene", "Biology"], ["oil", "Art"]));
    await evaluated(
      papers,
      "--test",
      test,
      "--method",
      "logistic",
      "--stop-words",
      stopWords,
      "--save",
      model,
    );
    const classify = ["classify", "--model", model];

    const title = ["--title", "Heavy quark", "--top", "2", "--explain"];
    expect(JSON.parse(await succeed([...classify, ...title]))).toMatchObject({
      label: "Physics",
      alternatives: [{ label: expect.any(String) }],
      evidence: [{ kind: "word", text: "quark" }, { kind: "prior" }],
    });
    const input = jsonLines([
      { id: "1", title: "gene" },
      { id: "1", deleted: true },
    ]);
    const inThreads = await succeed([...classify, "--jobs", "2"], { input });
    expect(parseJsonLines(inThreads)).toMatchObject([{ label: "Biology" }, { type: "retraction" }]);
    expect((await papersort([...classify, "--method", "bayes"])).stderr).toContain(
      "leave --method out",
    );
    expect((await papersort([...classify, "--hash-bits", "20"])).stderr).toContain("32, not 20");
  });
});

describe("evaluate", () => {
  const learned = file(titled(["quark mass", "P"], ["gene mass", "B"], ["gluon", "P"]));

  it("counts an id once, leaves out papers that were learned, and warns of those that repeat or cannot be right", async () => {
    const tested = file([
      { id: "t0", title: "quark mass", abstract: "Revised.", labels: ["P"] },
      { id: "other", title: "Gene Mass", labels: ["B"] },
      { id: "t2", title: "gene", labels: ["P"] },
      { id: "t2", title: "gene", labels: ["B"] },
      { id: "copy", title: "gene", labels: ["B"] },
      { id: "new", title: "oil", labels: ["Art"] },
    ]);
    const { test, overlap, results, stderr } = await evaluated(learned, "--test", tested);
    expect(test).toBe(3);
    expect(results[0].labels.map(({ support }) => support)).toEqual([1, 2, 0]);
    expect(overlap).toEqual({ alsoInTrain: 2, duplicates: 1, unseenLabel: 1 });
    expect(stderr).toContain("2 of 5 test papers are also among the training papers");
    expect(stderr).toContain("1 of 3 test papers repeats another");
    expect(stderr).toContain("1 repeated");
  });

  it("does not warn when two files merely number their papers alike", async () => {
    const { stderr } = await evaluated(learned, "--test", file(titled(["quark", "P"])));
    expect(stderr).not.toContain("Warning");
  });

  it("splits alike whatever the order", async () => {
    const run = async (papers) => ({
      ...(await evaluated(file(papers), "--method", "all")),
      stderr: "",
    });
    const forward = await run(labelledSample);
    expect(await run(labelledSample.toReversed())).toEqual(forward);
    expect(forward.results.map(({ method }) => method)).toEqual(ALL_METHODS);
    expect(forward.train + forward.test).toBe(labelledSample.length);
    expect(forward.train / labelledSample.length).toBeCloseTo(0.6, 0.7);
  });

  it.each([
    [["--select", "5"], 2, "--select is only for logistic and svm"],
    [["--method", "svm,blend", "--save", "m"], 2, "--save keeps one model"],
    [["--report", train], 2, "is also an input"],
    [["--save", join(train, "..", "missing", "m")], 1, "no such file or folder"],
  ])("refuses %j before it reads", async (flags, code, message) => {
    const result = await papersort(["evaluate", train, ...flags]);
    expect(result).toMatchObject({ code, stdout: "", stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toContain("Read ");
  });
});

describe("tune", () => {
  const tuned = async (...args) => JSON.parse(await succeed(["tune", "--json", ...args]));
  const grid = ["--method", "svm,logistic", "--select", "1,all", "-C", "0.1,10"];

  it("chooses by the training papers alone, alike on any number of threads", async () => {
    const one = await tuned(train, "--test", test, "--jobs", "1", ...grid);
    const wrong = file(labelledSample.map((paper) => ({ ...paper, labels: ["Nonsense"] })));
    const two = await tuned(train, "--test", wrong, "--jobs", "2", ...grid);
    expect(two.candidates).toEqual(one.candidates);
    expect(two.results[0].accuracy).toBe(0);

    expect(one.candidates).toHaveLength(16);
    expect(one.best.select).toBeNull();
    expect(one.best.mean).toBe(Math.max(...one.candidates.map(({ mean }) => mean)));
  });

  it("prints flags with which evaluate gets the same score", async () => {
    const text = await succeed(["tune", SAMPLE_FILE, "--select", "20,30", "--balance", "yes"]);
    const flags = /^Best: (.*)$/m.exec(text)[1].split(" ");
    expect(flags).toContain("--balance");
    const lastLine = (printed) => printed.trimEnd().split("\n").at(-1);
    expect(lastLine(await succeed(["evaluate", SAMPLE_FILE, ...flags]))).toBe(lastLine(text));
  });

  it("never scores a paper with a model that learned it", async () => {
    const unrelated = Array.from({ length: 12 }, (_, i) => [`word${i}`, `L${i % 2}`]);
    expect((await tuned(file(titled(...unrelated)), "--test", test)).best.mean).toBe(0);
  });
});

describe("any labelled text", () => {
  const reviews = Array.from({ length: 40 }, (_, i) => ({
    reviewerID: `R${i % 7}`,
    reviewText: `${i % 2 ? "Gripping plot, fine novel" : "Sharp blade, fine knife"} number${i}`,
    overall: 5,
    category: i % 2 ? "Book" : "Kitchen",
  }));
  const rows = reviews.map((review) => Object.values(review).map((cell) => `"${cell}"`));
  const columns = ["--title-column", "reviewText", "--label-column", "category"];

  it.each([
    ["reviews.jsonl", jsonLines(reviews)],
    ["reviews.csv", [Object.keys(reviews[0]), ...rows].join("\n")],
  ])("in %s goes through evaluate, learn and classify", async (name, content) => {
    const path = scratchFile(name, content);
    const { results } = await evaluated(path, ...columns, "--method", "blend,svm");
    expect(results.map(({ accuracy }) => accuracy)).toEqual([1, 1]);

    const state = ["--state", join(scratchFolder(), "state")];
    await succeed(["learn", path, ...columns, ...state]);
    const events = parseJsonLines(await succeed(["classify", path, ...columns, ...state]));
    expect(events.map(({ label }) => label)).toEqual(reviews.map(({ category }) => category));
  });
});
