// node bench/pruning.js: what --min-count costs in accuracy on arxiv and openalex, and what hashes
// cost that collide as often as 32 bits do on all of OAG. It reads PAPERSORT_DATA, or ../shared/data.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { KINDS } from "../dist/shared/features.js";
import { decodeModel } from "../dist/shared/model/model-file.js";
import { CHECKOUT } from "./backfill/command.js";

const COUNTS = [1, 2, 3, 5];
/** The fullest kind's features over 2^32 on all of OAG, by bench/oag.js, and a margin. */
const OAG_LOAD = 0.2;

const data = resolve(process.env.PAPERSORT_DATA ?? "../shared/data");
const folder = mkdtempSync(join(tmpdir(), "papersort-pruning-"));

function papersort(...args) {
  const command = [join(CHECKOUT, "dist/cli/main.js"), ...args, "--quiet"];
  return execFileSync(process.execPath, command, { encoding: "utf8", maxBuffer: 2 ** 30 });
}

/** A paper that gets no label counts as wrong. */
function accuracyOf(file, corpus) {
  const test = join(data, corpus, "test.jsonl.gz");
  const lines = papersort("classify", test, "--model", file).trim().split("\n");
  const judged = lines.map((line) => JSON.parse(line)).filter(({ given }) => given);
  return judged.filter(({ label, given }) => label === given).length / judged.length;
}

/** A saved model has the counts and weights that a deployment with the same count has. */
function measure(corpus, flags, minCounts) {
  const state = mkdtempSync(join(folder, "state-"));
  papersort("learn", join(data, corpus, "train.jsonl.gz"), "--state", state, ...flags);
  return minCounts.map((minCount) => {
    const file = `${state}.model`;
    papersort("save", file, "--state", state, "--min-count", String(minCount));
    const { counts } = decodeModel(readFileSync(file), file).model;
    return {
      flags: flags.join(" "),
      "min count": minCount,
      features: counts.features,
      "of the fullest kind": Math.max(...KINDS.map((_, kind) => counts.featuresOfKind(kind))),
      "model MB": Number((counts.bytes / 2 ** 20).toFixed(1)),
      accuracy: Number(accuracyOf(file, corpus).toFixed(4)),
    };
  });
}

try {
  for (const corpus of ["arxiv", "openalex"]) {
    const rows = measure(corpus, [], COUNTS);
    const fullest = rows[0]["of the fullest kind"];
    const bits = Math.floor(Math.log2(fullest / OAG_LOAD));
    // Cut hashes cannot find a word's meaning, so their baseline does without it too.
    const ends = [COUNTS[0], COUNTS.at(-1)];
    rows.push(...measure(corpus, ["--without", "meaning"], ends));
    rows.push(...measure(corpus, ["--hash-bits", String(bits)], ends));
    const load = (fullest / 2 ** bits).toFixed(2);
    console.log(`${corpus}; with ${bits} bits its fullest kind has ${load} features a hash`);
    console.table(rows);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
