// What the engine costs around the fit: `run` over many files, and pauses of a program's event loop.
// node bench/engine.js FILE    where FILE holds some thousands of labelled papers
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { open, read } from "../dist/pipeline/index.js";

const FILES = 30;
const LABELS = 500;
const MAIN = join(import.meta.dirname, "../dist/cli/main.js");

const papers = [];
for await (const paper of read(process.argv[2])) papers.push(paper);
const folder = mkdtempSync(join(tmpdir(), "papersort-bench-"));

function fileOf(name, some) {
  const path = join(folder, name);
  writeFileSync(path, some.map((paper) => `${JSON.stringify(paper)}\n`).join(""));
  return path;
}

function timeRun(name, files) {
  const state = join(folder, name);
  cpSync(join(folder, "learned"), state, { recursive: true });
  const start = performance.now();
  execFileSync(process.execPath, [MAIN, "run", ...files, "--state", state, "--quiet"]);
  return (performance.now() - start) / 1000;
}

async function compareRuns() {
  const sorter = await open({ state: join(folder, "learned") });
  await sorter.learn(papers.slice(FILES));
  await sorter.close();
  const few = papers.slice(0, FILES);
  const one = timeRun("one", [fileOf("all.jsonl", few)]);
  const many = timeRun(
    "many",
    few.map((paper, i) => fileOf(`${i}.jsonl`, [paper])),
  );
  console.log(
    `run, one file of ${FILES}: ${one.toFixed(2)} s; ${FILES} files: ${many.toFixed(2)} s`,
  );
}

async function measurePause() {
  const sorter = await open({ state: join(folder, "labels") });
  await sorter.learn(papers.map((paper, i) => ({ ...paper, labels: [`L${i % LABELS}`] })));
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  // The monitor sees a pause only between two of its own ticks.
  await sleep(10);
  await sorter.status();
  await sleep(10);
  console.log(`status() with ${LABELS} labels, longest pause: ${Math.round(delay.max / 1e6)} ms`);
  await sorter.close();
}

try {
  await compareRuns();
  await measurePause();
} finally {
  rmSync(folder, { recursive: true });
}
