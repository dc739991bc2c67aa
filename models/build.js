// Rebuilds the starter models and scores each beside its unpruned self: npm run models -- CORPORA
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const STARTERS = [
  {
    name: "disciplines",
    train: ["arxiv/train.jsonl.gz", "arxiv/2025.jsonl.gz"],
    test: "arxiv/test.jsonl.gz",
  },
  {
    name: "fields",
    train: ["openalex/train.jsonl.gz", "more/titles.jsonl.gz"],
    test: "openalex/test.jsonl.gz",
  },
];
const LARGEST_FILE = 4_000_000;

const corpora = process.argv[2] ?? process.env.PAPERSORT_DATA;
const main = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

function papersort(...args) {
  const options = { encoding: "utf8", maxBuffer: 2 ** 28, stdio: ["ignore", "pipe", "inherit"] };
  return execFileSync(process.execPath, [main, ...args, "--quiet"], options);
}

function accuracy(test, ...model) {
  const lines = papersort("classify", join(corpora, test), ...model).trimEnd();
  const events = lines.split("\n").map((line) => JSON.parse(line));
  return (events.filter(({ label, given }) => label === given).length / events.length).toFixed(4);
}

function build({ name, train, test }, state) {
  const file = fileURLToPath(new URL(`${name}.model`, import.meta.url));
  papersort("learn", ...train.map((path) => join(corpora, path)), "--state", state);
  let minCount = 0;
  do {
    papersort("save", file, "--state", state, "--min-count", String(++minCount));
  } while (statSync(file).size > LARGEST_FILE);
  console.log(
    `${name}: ${statSync(file).size} bytes with --min-count ${minCount},`,
    `accuracy ${accuracy(test, "--model", file)} against ${accuracy(test, "--state", state)} unpruned`,
  );
}

if (!corpora) {
  console.error("Name the folder that holds arxiv/, openalex/ and more/: npm run models -- FOLDER");
  process.exit(2);
}
for (const starter of STARTERS) {
  const state = mkdtempSync(join(tmpdir(), "papersort-starter-"));
  try {
    build(starter, state);
  } finally {
    rmSync(state, { recursive: true, force: true });
  }
}
