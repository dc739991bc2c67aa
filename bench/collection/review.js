import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Collection } from "../../dist/pipeline/collection/collection.js";
import { Engine } from "../../dist/pipeline/engine/engine.js";
import { readLines } from "../cluster/data.js";

const SHEET = 2000;
const JUDGED = 5000;
const REVIEWS = 300;
/** As on the page. */
const BATCH = 10;

/** Each gives the next papers to review. The files are in an order of chance. */
const ORDERS = {
  chance: async (collection) => (await collection.list({ source: "open", limit: BATCH })).papers,
  doubt: async (collection) => (await collection.list({ order: "doubt", limit: BATCH })).papers,
  review: (collection) => collection.review(BATCH),
};

/** Each run has a sheet of its own, and all are judged on the same other papers. */
export async function compareOrders(file, runs) {
  const all = readLines(`${file}.jsonl.gz`, Infinity, "openalex").map((line) => JSON.parse(line));
  const stride = Math.floor(all.length / SHEET);
  const judged = all.filter((_, i) => i % stride >= runs).slice(0, JUDGED);
  const labels = [...new Set(all.map((paper) => paper.labels[0]))].map((label) => ({ label }));
  const results = { chance: [], doubt: [], review: [] };
  for (let run = 0; run < runs; run++) {
    const sheet = all.filter((_, i) => i % stride === run).slice(0, SHEET);
    for (const [name, next] of Object.entries(ORDERS)) {
      results[name].push(await review(sheet, labels, judged, next));
      console.error(`sheet ${run + 1}, ${name}: ${results[name][run]["after 300"]}`);
    }
  }
  console.log(`${runs} sheets of ${SHEET} from openalex/${file}; ${judged.length} other papers`);
  for (const [name, rows] of Object.entries(results)) {
    for (const key of ["after 100", "after 200", "after 300", "sheet right"]) {
      const gains = rows.map((row, run) => row[key] - results.chance[run][key]);
      const mean = meanOf(rows.map((row) => row[key])).toFixed(3);
      console.log(`${name}\t${key}\t${mean}\t${name === "chance" ? "" : spread(gains)}`);
    }
  }
  const errors = results.review.map(({ estimate, truth }) => estimate.accuracy - truth);
  const margins = results.review.map(({ estimate }) => estimate.margin);
  const covered = errors.filter((error, run) => Math.abs(error) <= margins[run]).length;
  const margin = meanOf(margins).toFixed(3);
  console.log(`estimate less truth ${spread(errors)}; within ±${margin} in ${covered} of ${runs}`);
}

async function review(sheet, labels, judged, next) {
  const state = mkdtempSync(join(tmpdir(), "papersort-bench-"));
  const engine = await Engine.open({ state });
  const collection = new Collection(engine);
  const truths = new Map(sheet.map((paper) => [paper.id, paper.labels[0]]));
  const accuracyOn = (papers) =>
    meanOf(papers.map((paper) => engine.labeller.classify(paper).label === paper.labels[0]));
  const result = {};
  try {
    await engine.declare(labels);
    const lines = sheet.map(({ labels, ...paper }) => JSON.stringify(paper));
    await collection.addFile("sheet.jsonl", Buffer.from(lines.join("\n")));
    const seen = new Set();
    while (seen.size < REVIEWS) {
      for (const { paper } of await next(collection)) {
        const labels = [truths.get(paper.id)];
        await collection.correct({ ids: [paper.id], labels, reviewed: true });
        seen.add(paper.id);
      }
      // A server refits after a quiet second, which any reader leaves it. Chance needs no model.
      const isJudged = seen.size % 100 === 0;
      if (isJudged || next !== ORDERS.chance) await engine.refresh("exact");
      if (isJudged) result[`after ${seen.size}`] = accuracyOn(judged);
    }
    const open = sheet.filter(({ id }) => !seen.has(id));
    const guessed = open.filter((paper) => engine.labeller.classify(paper).label !== null);
    result["sheet right"] = (REVIEWS + open.length * accuracyOn(open)) / SHEET;
    const { estimate } = await collection.overview();
    return { ...result, estimate, truth: accuracyOn(guessed) };
  } finally {
    await collection.close();
    await engine.close();
    rmSync(state, { recursive: true });
  }
}

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The mean, and its standard error. */
function spread(values) {
  const mean = meanOf(values);
  const error = Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)) / (values.length - 1));
  return `${mean >= 0 ? "+" : ""}${mean.toFixed(3)} (s.e. ${error.toFixed(3)})`;
}
