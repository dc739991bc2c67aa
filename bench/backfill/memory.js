import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { loadModel } from "../../dist/pipeline/engine/load-model.js";
import { startCommand, writePapers } from "./command.js";

const LABELLED = 0.6;
const MEGABYTE = 2 ** 20;

/**
 * Peak memory of the embedded command. A model grows with what it learns, so the baseline is a pair
 * of runs with a tenth of the first size's labelled papers: one with a tenth of its input, one with all.
 */
export async function benchMemory(folder, sizes) {
  const runs = [
    { papers: Math.ceil(sizes[0] / 10), labelled: LABELLED },
    { papers: sizes[0], labelled: LABELLED / 10 },
    ...sizes.map((papers) => ({ papers, labelled: LABELLED })),
  ];
  const rows = [];
  for (const run of runs) rows.push(await measure(folder, run));
  console.log("Embedded backfill, learning and labelling");
  console.table(rows);
}

async function measure(folder, { papers, labelled }) {
  const file = join(folder, "papers.txt");
  const state = join(folder, "state");
  await writePapers(file, { papers, labelled });
  const command = startCommand(["backfill", file, "--state", state, "--quiet"]);
  const { lines, seconds, cpu, peak } = await command.done;
  const { counts } = await loadModel({ state });
  if (counts.papers + lines !== papers) {
    throw new Error(`Of ${papers} papers, ${counts.papers} were learned and ${lines} labelled.`);
  }
  const inputBytes = statSync(file).size;
  for (const path of [file, state]) rmSync(path, { recursive: true });
  return {
    records: papers,
    learned: counts.papers,
    features: counts.features,
    "input MB": Math.round(inputBytes / MEGABYTE),
    "model MB": Math.round(counts.bytes / MEGABYTE),
    "peak MB": Math.round(peak),
    "records/s": Math.round(papers / seconds),
    "CPU µs/record": Math.round((1e6 * cpu) / papers),
  };
}
