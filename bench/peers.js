// papersort beside its peers, as whole processes: from uncompressed arXiv files to a stored model
// and a file of labels. npm run bench -- [--data FOLDER] [--rounds 3] [--only REGEX] [--python FILE]
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { contestants, MAIN } from "./peers/contestants.js";
import { installPeers, measure, median, unpackArxiv } from "./peers/harness.js";

const PACKAGES = ["vowpalwabbit", "fasttext-wheel", "numpy<2", "pyspark"];

const { values: flags } = parseArgs({
  options: {
    data: { type: "string", default: process.env.PAPERSORT_DATA ?? "../shared/data" },
    rounds: { type: "string", default: "3" },
    only: { type: "string", default: "" },
    python: { type: "string" },
  },
});

function runOnce(python, contestant, scratch) {
  const folder = mkdtempSync(join(scratch, "run-"));
  const steps = contestant.steps.map((step) => ({ ...step, ...measure(python, step, folder) }));
  const accuracy = contestant.accuracy?.(folder);
  rmSync(folder, { recursive: true });
  const sum = (list, field) => list.reduce((total, step) => total + step[field], 0);
  const own = steps.filter((step) => !step.converts);
  return {
    seconds: sum(steps, "seconds"),
    unconverted: sum(own, "seconds"),
    cpu: sum(steps, "cpu"),
    peak: Math.max(...steps.map((step) => step.peak)),
    accuracy,
  };
}

function describe({ name, target }, run, ours) {
  const rounded = (value, digits) => (value === undefined ? "" : Number(value.toFixed(digits)));
  // Python does not wait for Spark's JVM, so its CPU time and memory are not counted.
  const isSpark = name.startsWith("Spark");
  return {
    seconds: rounded(run.seconds, 2),
    "without conversion": rounded(run.unconverted, 2),
    CPU: isSpark ? "" : rounded(run.cpu, 1),
    "peak MB": isSpark ? "" : rounded(run.peak, 0),
    accuracy: rounded(run.accuracy, 3),
    "× papersort": rounded((isSpark ? run.unconverted : run.seconds) / ours.seconds, 2),
    target: rounded(target, 2),
  };
}

function reportStartUp(python, scratch) {
  const commands = {
    "node, doing nothing": ["-e", "0"],
    "--help": [MAIN, "--help"],
    "one title": [MAIN, "classify", "--model", "fields", "--title", "Quark masses"],
  };
  for (const [name, args] of Object.entries(commands)) {
    const step = { run: [process.execPath, ...args] };
    const runs = Array.from({ length: 7 }, () => measure(python, step, scratch));
    console.log(`${name}: ${Math.round(median(runs).seconds * 1000)} ms`);
  }
}

const scratch = mkdtempSync(join(tmpdir(), "papersort-peers-"));
try {
  unpackArxiv(flags.data, scratch);
  const python = flags.python ?? installPeers(scratch, PACKAGES);
  const chosen = contestants(python).filter(({ name }, i) => i === 0 || name.match(flags.only));
  const runs = chosen.map(() => []);
  for (let round = 0; round < Number(flags.rounds); round++) {
    for (const [i, contestant] of chosen.entries()) {
      if (round === 0 || !contestant.once) runs[i].push(runOnce(python, contestant, scratch));
    }
  }
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}; median rounds`);
  const rows = chosen.map((one, i) => [one.name, describe(one, median(runs[i]), median(runs[0]))]);
  console.table(Object.fromEntries(rows));
  reportStartUp(python, scratch);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
