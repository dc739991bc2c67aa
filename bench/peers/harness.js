import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";

const MEASURE = fileURLToPath(new URL("measure.py", import.meta.url));

export function installPeers(scratch, packages) {
  console.error("Installing the peers into a throw-away Python environment…");
  execFileSync("python3", ["-m", "venv", join(scratch, "venv")]);
  const python = join(scratch, "venv/bin/python");
  execFileSync(python, ["-m", "pip", "install", "--quiet", ...packages], { stdio: "inherit" });
  return python;
}

/** Writes `train.jsonl` and `test.jsonl`, so that no clock includes gzip. */
export function unpackArxiv(data, folder) {
  for (const name of ["train", "test"]) {
    const packed = readFileSync(join(data, `arxiv/${name}.jsonl.gz`));
    writeFileSync(join(folder, `${name}.jsonl`), gunzipSync(packed));
  }
}

export function measure(python, { run, stdout = "output" }, cwd) {
  const out = openSync(join(cwd, stdout), "w");
  const env = { ...process.env, PYSPARK_PYTHON: python, SPARK_LOCAL_IP: "127.0.0.1" };
  const stdio = ["ignore", out, "pipe", "pipe"];
  const { status, stderr, output } = spawnSync(python, [MEASURE, ...run], { cwd, env, stdio });
  closeSync(out);
  if (status !== 0) throw new Error(`${run.join(" ")} failed:\n${stderr}`);
  return JSON.parse(output[3]);
}

export function median(runs) {
  return runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];
}
