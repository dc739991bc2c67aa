import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { numberBetween, wholeNumber } from "../dist/cli/parsers.js";
import { readChunks } from "../dist/services/ingest/input/chunks.js";
import { parseChunk } from "../dist/services/ingest/input/parse-chunk.js";
import { packageFile } from "../dist/shared/package-file.js";
import { load } from "./http/load.js";

const MAIN = packageFile("dist/cli/main.js");
const PAPERS = 20_000;

const { seconds, connections, learn, send } = new Command("node bench/http.js")
  .description("Measures `serve` with one paper a request, beside a bare node:http server.")
  .option("--learn <path>", "labelled papers for the model", packageFile("sample/papers.jsonl"))
  .option("--send <path>", "labelled papers for the requests; default: the same")
  .option("--seconds <n>", "for each row", numberBetween(1, 600), 10)
  .option("--connections <n>", "each has one request under way", wholeNumber(1, 1000), 32)
  .parse()
  .opts();

async function readPapers(path) {
  const papers = [];
  for await (const chunk of readChunks([path], {})) {
    parseChunk(chunk, {}, (outcome) => outcome.type === "paper" && papers.push(outcome.paper));
    if (papers.length >= PAPERS) break;
  }
  return papers;
}

async function withServer(args, use) {
  const env = { ...process.env, PAPERSORT_TOKEN: "", PAPERSORT_TOKEN_FILE: "" };
  const child = spawn(process.execPath, args, { env, stdio: ["ignore", "inherit", "pipe"] });
  const closed = once(child, "close");
  try {
    const port = await new Promise((resolve, reject) => {
      let said = "";
      child.stderr.on("data", (text) => {
        said += text;
        const found = /Serving on .*:(\d+)\n/.exec(said);
        if (found) resolve(Number(found[1]));
      });
      closed.then(() => reject(new Error(said)));
    });
    await use(port);
  } finally {
    child.kill();
    await closed;
  }
}

function print(name, ...cells) {
  console.log(name.padEnd(40) + cells.map((cell) => cell.padStart(12)).join(""));
}

function report(name, { rate, median, p99, longest }) {
  const times = [median, p99, longest].map((ms) => ms.toFixed(1));
  print(name, Math.round(rate).toLocaleString("en"), ...times);
}

const papers = await readPapers(send ?? learn);
const bodies = papers.map(({ labels, ...paper }) => JSON.stringify(paper));
const unlabelled = (n) => bodies[n % bodies.length];
const newAndLabelled = (n) => JSON.stringify({ ...papers[n % papers.length], id: `bench-${n}` });

async function warmLoad(port, path) {
  await load({ port, path, body: unlabelled, connections, seconds: 2 });
  return load({ port, path, body: unlabelled, connections, seconds });
}

const state = mkdtempSync(join(tmpdir(), "papersort-bench-"));
try {
  execFileSync(process.execPath, [MAIN, "learn", "--state", state, learn], { stdio: "inherit" });
  print(
    `${connections} connections, ${seconds} s a row`,
    "a second",
    "median ms",
    "p99 ms",
    "longest ms",
  );
  await withServer([packageFile("bench/http/bare-server.js")], async (port) => {
    report("node:http, parsing JSON and no more", await warmLoad(port, "/"));
  });
  await withServer([MAIN, "serve", "--state", state, "--port", "0"], async (port) => {
    report("POST /v1/classify", await warmLoad(port, "/v1/classify"));
    report("POST /v1/classify?explain=true", await warmLoad(port, "/v1/classify?explain=true"));
    const [writes, reads] = await Promise.all([
      load({ port, path: "/v1/papers", body: newAndLabelled, connections, seconds }),
      load({ port, path: "/v1/classify", body: unlabelled, connections: 1, seconds }),
    ]);
    report("POST /v1/papers, new and labelled", writes);
    report("  /v1/classify meanwhile, 1 connection", reads);
  });
} finally {
  rmSync(state, { recursive: true, force: true });
}
