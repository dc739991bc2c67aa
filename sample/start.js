// `npm start`: runs the pipeline over the sample, in a state folder that it removes again.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const main = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const papers = fileURLToPath(new URL("papers.jsonl", import.meta.url));
const state = mkdtempSync(join(tmpdir(), "papersort-sample-"));

const { status } = spawnSync(
  process.execPath,
  [main, "run", papers, "--state", state, "--format", "table"],
  { stdio: "inherit" },
);
rmSync(state, { recursive: true, force: true });
console.error("The sample is model-written and model-labelled, so its accuracy is no result.");
process.exitCode = status ?? 1;
