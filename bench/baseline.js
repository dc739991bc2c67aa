// This checkout beside another built one, as whole processes on uncompressed arXiv files.
// node bench/baseline.js FOLDER [--rounds 5] [--data FOLDER]
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { measure, median, unpackArxiv } from "./peers/harness.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    data: { type: "string", default: process.env.PAPERSORT_DATA ?? "../shared/data" },
    rounds: { type: "string", default: "5" },
  },
});
if (positionals.length !== 1) throw new Error("Name the folder of the other checkout.");
const checkouts = { this: join(import.meta.dirname, ".."), baseline: resolve(positionals[0]) };

const TITLE = "Quark masses from lattice QCD";
const on = (state, ...args) => [...args, "--state", state, "--quiet"];
/** In this order, as the later ones use the first one's state. */
const WORK = {
  "learn, then classify": [
    on("state", "learn", "../train.jsonl"),
    on("state", "classify", "../test.jsonl"),
  ],
  "learn one paper": [on("state", "learn", "../one.jsonl")],
  "forget it": [on("state", "forget", "one")],
  run: [on("ran", "run", "../train.jsonl")],
  "one title": [["classify", "--model", "fields", "--title", TITLE]],
};

function runAll(checkout, scratch) {
  const folder = mkdtempSync(join(scratch, "round-"));
  const main = join(checkout, "dist/cli/main.js");
  const runs = Object.values(WORK).map((commands) => {
    const steps = commands.map((args) =>
      measure("python3", { run: [process.execPath, main, ...args] }, folder),
    );
    return {
      seconds: steps.reduce((sum, { seconds }) => sum + seconds, 0),
      peak: Math.max(...steps.map(({ peak }) => peak)),
    };
  });
  rmSync(folder, { recursive: true });
  return runs;
}

const scratch = mkdtempSync(join(tmpdir(), "papersort-baseline-"));
try {
  unpackArxiv(flags.data, scratch);
  const one = { id: "one", title: TITLE, labels: ["Physics"] };
  writeFileSync(join(scratch, "one.jsonl"), JSON.stringify(one));

  const rounds = { this: [], baseline: [] };
  for (let round = 0; round < Number(flags.rounds); round++) {
    const turns = Object.entries(checkouts);
    for (const [name, checkout] of round % 2 ? turns.reverse() : turns) {
      rounds[name].push(runAll(checkout, scratch));
    }
  }
  const rows = Object.keys(WORK).map((work, i) => {
    const [ours, theirs] = Object.values(rounds).map((all) => median(all.map((runs) => runs[i])));
    const row = {
      seconds: Number(ours.seconds.toFixed(2)),
      "baseline's": Number(theirs.seconds.toFixed(2)),
      "times as fast": Number((theirs.seconds / ours.seconds).toFixed(2)),
      "peak MB": Math.round(ours.peak),
      "baseline's MB": Math.round(theirs.peak),
    };
    return [work, row];
  });
  console.table(Object.fromEntries(rows));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
