// Many labels, as whole processes. node bench/labels.js [--only msc|scale|fit] [--papers 1000000]
// [--labels 50000] [--data FOLDER] [--python FILE]
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { gunzipSync } from "node:zlib";
import { writeScheme } from "./labels/generate.js";
import { writeVectors } from "./labels/vectors.js";
import { MAIN } from "./peers/contestants.js";
import { installPeers, measure } from "./peers/harness.js";

const OMIKUJI = fileURLToPath(new URL("labels/run_omikuji.py", import.meta.url));

const { values: flags } = parseArgs({
  options: {
    data: { type: "string", default: process.env.PAPERSORT_DATA ?? "../shared/data" },
    only: { type: "string" },
    papers: { type: "string", default: "1000000" },
    labels: { type: "string", default: "50000" },
    python: { type: "string" },
  },
});
const scratch = mkdtempSync(join(tmpdir(), "papersort-labels-"));
const inScratch = (name) => join(scratch, name);
const output = () => readFileSync(inScratch("output"), "utf8");

function papersort(state, ...args) {
  const run = [process.execPath, MAIN, ...args, "--state", state];
  return measure(flags.python ?? "python3", { run }, scratch);
}

function row(...steps) {
  const sum = (field) => Number(steps.reduce((total, step) => total + step[field], 0).toFixed(1));
  const peak = Math.round(Math.max(...steps.map((step) => step.peak)));
  return { seconds: sum("seconds"), CPU: sum("cpu"), "peak MB": peak };
}

function precisionOfBest() {
  const events = output().trimEnd().split("\n").map(JSON.parse);
  const right = events.filter(({ label, givenLabels }) => givenLabels.includes(label));
  return Number((right.length / events.length).toFixed(3));
}

function msc() {
  for (const name of ["train", "test"]) {
    const packed = readFileSync(join(flags.data, `msc/${name}.jsonl.gz`));
    writeFileSync(inScratch(`${name}.jsonl`), gunzipSync(packed));
  }
  writeVectors(inScratch("train"), inScratch("test"));
  const python = flags.python ?? installPeers(scratch, ["omikuji"]);
  const learn = papersort("msc", "learn", "train.jsonl", "--multi-label", "--quiet");
  const classify = papersort("msc", "classify", "test.jsonl", "--top", "5", "--quiet");
  const ours = { ...row(learn, classify), "best label": precisionOfBest() };
  const whole = measure(python, { run: [python, OMIKUJI, "train", "test", "model"] }, scratch);
  const { precision, parsing } = JSON.parse(output().trimEnd().split("\n").at(-1));
  const own = { ...whole, seconds: whole.seconds - parsing, cpu: whole.cpu - parsing };
  const peer = { ...row(own), "best label": precision };
  console.table({ "papersort, from JSON": ours, "Omikuji, from ready features": peer });
}

function scale() {
  const [papers, labels] = [Number(flags.papers), Number(flags.labels)];
  writeScheme(inScratch("learn.jsonl"), { papers, labels, most: 3, seed: 1 });
  writeScheme(inScratch("new.jsonl"), { papers: papers / 20, labels, most: 3, seed: 2 });
  console.table({
    [`learn ${papers}`]: row(papersort("big", "learn", "learn.jsonl", "--multi-label", "--quiet")),
    [`classify ${papers / 20}`]: row(papersort("big", "classify", "new.jsonl", "--quiet")),
    save: row(papersort("big", "save", "big.model")),
  });
  papersort("big", "status", "--json");
  const status = JSON.parse(output());
  const megabytes = Math.round(statSync(inScratch("big.model")).size / 2 ** 20);
  const held = `${Object.keys(status.labels).length} labels and ${status.features} features`;
  console.log(`${held}; the model file has ${megabytes} MB.`);
}

/** The fit must not grow with the number of labels. */
function fit() {
  const rows = [20, 200, 1900].map((labels) => {
    writeScheme(inScratch("titles.jsonl"), { papers: 6000, labels, most: 1, seed: 1 });
    const learn = papersort(`fit${labels}`, "learn", "titles.jsonl", "--quiet");
    const forget = papersort(`fit${labels}`, "forget", "1-0");
    return [`learn 6000 under ${labels} labels, forget one`, row(learn, forget)];
  });
  console.table(Object.fromEntries(rows));
}

try {
  for (const part of [fit, msc, scale]) if ((flags.only ?? part.name) === part.name) part();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
