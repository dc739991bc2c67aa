import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "csv-stringify/sync";
import { expect, onTestFinished, test } from "vitest";
import { Collection } from "../../pipeline/collection/collection.js";
import { estimateAccuracy } from "../../pipeline/collection/estimate.js";
import { Engine } from "../../pipeline/engine/engine.js";
import { start } from "../support/cli.js";
import { embeddedStatus } from "../support/deployment.js";
import { Gateway, soon } from "../support/gateway.js";
import { samplePapers } from "../support/papers.js";
import { scratchFolder } from "../support/scratch.js";

const papers = samplePapers.map(({ id, title, labels }) => ({ id, title, labels }));
const truths = new Map(papers.map(({ id, labels }) => [id, labels]));
const given = papers.filter((_, i) => i % 5 < 3);
const open = papers.filter((paper) => !given.includes(paper));
const SHEET = stringify([
  ["id", "Title", "Our subject"],
  ...papers.map((paper) => [paper.id, paper.title, given.includes(paper) ? paper.labels[0] : ""]),
]);
const lines = (records) => Buffer.from(records.map((each) => JSON.stringify(each)).join("\n"));

async function newCollection(options = {}) {
  const state = options.state ?? scratchFolder();
  const engine = await Engine.open({ ...options, state });
  const collection = new Collection(engine);
  onTestFinished(() => collection.close().then(() => engine.close()));
  return { collection, engine, state, digest: () => engine.state.model.counts.digest };
}

async function withSheet() {
  const parts = await newCollection();
  await parts.collection.addFile("mine.csv", Buffer.from(SHEET), { labelColumn: "Our subject" });
  return parts;
}

test("corrections survive kill -9, and the download is what annotate gives", async () => {
  const state = scratchFolder();
  let gateway = await Gateway.start(["--state", state]);
  onTestFinished(() => gateway.kill());
  const preview = await gateway.ask("/v1/preview", SHEET);
  expect(preview).toMatchObject({ papers: 200, labelled: 0, understood: { titleColumn: "Title" } });
  const untitled = await gateway.ask("/v1/preview?name=a.csv", "Werk,Fach\nQuarks,Physik\n");
  expect(untitled).toMatchObject({
    columns: ["Werk", "Fach"],
    fault: expect.stringMatching(/a\.csv.*titleColumn/),
  });

  const labelled = async (query) =>
    (await gateway.ask(`/v1/preview?${query}`, "Title,Category\nQuarks,Book\n")).labelled;
  expect([await labelled(""), await labelled("labelColumn=-")]).toEqual([1, 0]);

  expect((await gateway.ask("/v1/preview", "id,title\n1,Quarks\n1,Cells\n")).displaced).toBe(1);

  await gateway.ask("/v1/collection/files?name=m%C3%BC.csv&labelColumn=Our+subject", SHEET);
  const ids = [given[0].id, open[0].id];
  const change = await gateway.ask("/v1/collection/corrections", { ids, labels: [" Law "] });
  expect(change).toEqual({ changed: 2 });
  await gateway.kill();

  gateway = await Gateway.start(["--state", state]);
  expect(await gateway.ask("/v1/collection")).toMatchObject({
    files: [{ name: "mü.csv", papers: 200, leftOut: 0 }],
    sources: { given: 119, corrected: 2 },
    estimate: { checks: 24 },
  });
  const one = await gateway.ask(`/v1/collection/papers/${ids[1]}`);
  expect(one).toMatchObject({ source: "corrected", labels: ["Law"], guesses: [] });
  const download = await gateway.call("/v1/collection/files/m%C3%BC.csv?withTopics");
  expect(download.headers["content-disposition"]).toContain("m%C3%BC-labelled.csv");
  const file = join(scratchFolder(), "mine.csv");
  writeFileSync(file, SHEET);
  const flags = ["--state", state, "--label-column", "Our subject", "--with-topics"];
  expect(download.body).toBe((await start(["annotate", file, ...flags]).done).stdout);
  expect(download.body.match(/,Law,1\.00,given,/g)).toHaveLength(2);

  for (const [path, body, status, message] of [
    ["/v1/collection/corrections", { labels: ["Law"] }, 400, "either ids or where"],
    ["/v1/collection/corrections", { ids: ["nil"], labels: ["Law"] }, 400, "no paper nil"],
    ["/v1/collection/corrections", { ids, labels: [" "] }, 400, "cannot be used"],
    ["/v1/collection/files?name=b.csv&labelColumn=x", SHEET, 400, 'b.csv has no column "x"'],
    ["/v1/collection/papers/nil", undefined, 404, "no such paper"],
    ["/v1/model/start", { from: "fields" }, 409, "has learned papers already"],
    ["/v1/model/start", { from: file }, 400, '"from" is wrong'],
  ]) {
    const refusal = await gateway.call(path, { body });
    expect([refusal.status, refusal.body.error.message]).toEqual([
      status,
      expect.stringContaining(message),
    ]);
  }
  expect(readdirSync(join(state, "collection"))).toHaveLength(2);
});

test("undo and taking back leave exactly the model of before", async () => {
  const { collection, digest } = await withSheet();
  const before = (await embeddedStatus(given)).digest;
  expect(digest()).toBe(before);
  const { sources } = await collection.overview();
  expect(await collection.correct({ where: { source: "model" } })).toBe(sources.model);
  expect(await collection.correct({ where: {}, labels: ["Law"] })).toBe(200);
  expect(await collection.correct({ where: {}, labels: [] })).toBe(200);
  expect(digest()).toBe(before);
  const steps = [];
  for (let i = 0; i < 4; i++) steps.push(await collection.undo());
  expect(steps).toEqual([200, 200, sources.model, 0]);
  expect(digest()).toBe(before);
});

test("it searches, filters and sorts, and follows the model and the ledger", async () => {
  const { collection, engine } = await withSheet();
  const list = async (listing) => (await collection.list({ limit: 200, ...listing })).papers;
  const [word] = open[0].title.match(/\w{7,}/);
  expect((await list({ search: word.toUpperCase() })).map(({ paper }) => paper.id)).toEqual(
    papers.filter(({ title }) => new RegExp(word, "i").test(title)).map(({ id }) => id),
  );
  const doubts = (await list({ order: "doubt", source: "model" })).map(
    ({ guesses }) => guesses[0].confidence,
  );
  expect(doubts).toEqual(doubts.toSorted((a, b) => a - b));
  const topics = await collection.topics();
  expect(topics.reduce((sum, { size }) => sum + size, 0)).toBe(200);
  for (const { topic, size } of topics) expect(await list({ topic })).toHaveLength(size);

  const physics = await list({ label: "physics" });
  await collection.correct({ ids: [physics[0].paper.id], labels: ["Law"] });
  await collection.rename("Physics", "Nature > Physics");
  expect(await collection.undo()).toBe(0);
  const renamed = await list({ label: "Nature" });
  expect(renamed.length).toBeGreaterThan(0.8 * physics.length);
  expect(new Set(renamed.map(({ source }) => source))).toEqual(new Set(["corrected", "model"]));
  await engine.forget([physics[0].paper.id]);
  expect(await list({ label: "Law", source: "corrected" })).toEqual([]);
});

test("a large collection answers before all rows have followed, and then catches up", async () => {
  const { collection, engine } = await withSheet();
  const many = Array.from({ length: 5000 }, (_, i) => ({ id: `m${i}`, title: open[i % 80].title }));
  await collection.addFile("many.jsonl", lines(many));
  expect(await collection.overview()).toMatchObject({ following: true, estimate: null });
  expect((await collection.list({ source: "model" })).total).toBeGreaterThan(4900);
  await collection.correct({ ids: ["m0", "m80", "m160"], labels: ["Law"] });
  await engine.refresh("exact");
  expect((await collection.overview()).following).toBe(true);
  expect((await collection.list({ numbers: [5161] })).papers[0].labels).toEqual(["Law"]);
  await soon(async () => expect((await collection.overview()).following).toBe(false));
  expect((await collection.list({ label: "Law" })).total).toBeGreaterThan(60);
});

test("only answers about papers drawn by chance count as checks", async () => {
  const { collection, engine } = await newCollection();
  await engine.declare(papers.map(({ labels }) => ({ label: labels[0] })));
  await collection.addFile("a.jsonl", lines(papers.map(({ labels, ...paper }) => paper)));
  const asked = await collection.review(100);
  const answer = ({ paper: { id } }) =>
    collection.correct({ ids: [id], labels: truths.get(id), reviewed: true });
  const checks = async () => (await collection.overview()).estimate?.checks;
  for (const question of asked.slice(0, 97)) await answer(question);
  // The last paper that was drawn: a correction in the table is chosen for being wrong.
  await collection.correct({ ids: [asked[97].paper.id], labels: ["Law"] });
  await answer(asked[97]);
  expect(await checks()).toBeUndefined();
  await collection.undo();
  await collection.undo();
  await answer(asked[97]);
  expect(await checks()).toBe(20);
  await collection.undo();
  expect(await checks()).toBeUndefined();
});

test("papers that the model had learned are no checks, and labels it cannot guess show", async () => {
  const { collection, engine } = await newCollection();
  await engine.learn(given.map((paper) => engine.labeller.features({ type: "paper", paper })));
  await collection.addFile("mine.csv", Buffer.from(SHEET), { labelColumn: "Our subject" });
  expect((await collection.overview()).estimate).toBeNull();

  const other = await newCollection();
  const noise = papers.map((paper, i) => ({
    ...paper,
    labels: i < 150 ? [`L${(i * i) % 13}`] : [],
  }));
  await other.collection.addFile("noise.jsonl", lines(noise));
  expect((await other.collection.overview()).estimate.accuracy).toBeLessThan(0.4);
});

test("the estimate moves with the model's confidence, less what the checks took off it", () => {
  const checks = Array.from({ length: 100 }, (_, i) => ({ right: i < 50, confidence: 0.6 }));
  const { accuracy, margin } = estimateAccuracy(0.8, checks);
  expect(accuracy).toBeCloseTo(0.7);
  expect(margin).toBeCloseTo(0.1, 2);
});

test("the review asks about titles that the model can read, and not twice about one", async () => {
  const { collection } = await withSheet();
  const title = "Protein networks in financial markets and quantum memory";
  const twins = Array.from({ length: 30 }, (_, i) => ({ id: `twin${i}`, title }));
  const foreign = Array.from({ length: 30 }, (_, i) => ({
    id: `foreign${i}`,
    title: `Tutkimus ${i} metsänhoidon vaikutuksista protein lapsiperheiden arkeen`,
  }));
  await collection.addFile("more.jsonl", lines([...twins, ...foreign]));
  const chosen = (await collection.review(10)).filter((_, i) => i % 5 !== 2);
  expect(chosen.filter(({ paper }) => paper.id.startsWith("foreign"))).toEqual([]);
  expect(chosen.filter(({ paper }) => paper.title === title).length).toBeLessThan(2);
  const skipped = chosen.map(({ number }) => number);
  const next = await collection.review(10, skipped);
  expect(next.filter(({ number }) => skipped.includes(number))).toEqual([]);
});

test("a file again keeps corrections, and files that reuse ids keep their papers", async () => {
  const { collection } = await newCollection({ multiLabel: true });
  const add = (name, text) => collection.addFile(name, Buffer.from(text));
  await add("a.csv", "id,title,label\n1,Quarks,Physics\n2,Cells,Biology\n");
  await collection.correct({ ids: ["1"], labels: ["Physics", "Maths"] });
  await add("a.csv", "id,title,label\n1,Quarks,Physics\n2,Cells,Medicine\n");
  await add("wrong.csv", "id,title,category\n9,Sonnets,Book\n");
  await add("wrong.csv", "id,title\n9,Sonnets\n");
  expect((await collection.paper("9")).labels).not.toContain("Book");
  await collection.removeFile("wrong.csv");
  await add("b.csv", "id,title,label\n1,Tariffs,Economics\n");
  const entry = (title) => `@article{smith20, title={${title}}, year=2020}\n`;
  await add("c.bib", entry("Glacier retreat"));
  await add("d.bib", entry("Medieval guilds"));
  const labels = async () => (await collection.list()).papers.map((each) => each.labels.join());
  await collection.correct({ where: { search: "glacier" }, labels: ["Geology"] });
  await collection.correct({ where: { search: "guilds" }, labels: ["History"] });
  expect(await labels()).toEqual(["Maths,Physics", "Medicine", "Economics", "Geology", "History"]);
  await collection.undo();
  expect((await collection.overview()).sources).toMatchObject({ given: 2, corrected: 2 });
});

test("a file that annotate cannot give back comes as CSV", async () => {
  const { collection } = await newCollection();
  await collection.addFile("list.txt", Buffer.from("=Quarks in the lattice\nCells at work\n"));
  await collection.correct({ where: { search: "quarks" }, labels: ["Physics"] });
  const { name, bytes } = await collection.download("list.txt");
  expect(name).toBe("list-labelled.csv");
  expect(bytes.toString()).toMatch(/,'=Quarks in the lattice,.*,Physics,1\.00,given\n/);
});

test("deleting leaves no text in the state, and forgets only on request", async () => {
  const { collection, engine, state } = await withSheet();
  await collection.delete();
  for (const entry of readdirSync(state, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    expect(readFileSync(join(entry.parentPath, entry.name)).includes(given[0].title)).toBe(false);
  }
  expect(await collection.overview()).toMatchObject({ papers: 0, files: [], estimate: null });
  expect(engine.state.model.counts.papers).toBe(120);
  await collection.addFile("again.csv", Buffer.from(SHEET));
  await collection.delete({ forget: true });
  expect(engine.state.model.counts.papers).toBe(0);
});

test("version 1 opens, and a newer or damaged collection is refused and can be deleted", async () => {
  const VERSION_1 =
    '{"version":1,"files":[{"name":"mine.csv","stored":"f1.csv","read":{"titleColumn":"Werk"}}],"checks":[{"id":"a","right":true,"confidence":0.5}]}';
  const stored = async (contents) => {
    const { collection, state } = await newCollection();
    mkdirSync(join(state, "collection"));
    writeFileSync(join(state, "collection/f1.csv"), "id,Werk\nb,Quarks\n");
    writeFileSync(join(state, "collection/contents.json"), contents);
    return { collection, state };
  };
  expect((await (await stored(VERSION_1)).collection.paper("b")).paper.title).toBe("Quarks");
  for (const [contents, code] of [
    ['{"version":2}', "version"],
    [VERSION_1.slice(0, 40), "damaged"],
  ]) {
    const { collection, state } = await stored(contents);
    await expect(collection.overview()).rejects.toMatchObject({ code });
    await collection.delete();
    expect(existsSync(join(state, "collection"))).toBe(false);
  }
});
