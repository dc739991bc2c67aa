import { spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { generate } from "../generator/papers.js";

export const CHECKOUT = fileURLToPath(new URL("../..", import.meta.url));
const REPORT_USAGE = `data:text/javascript,
  import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** Starts papersort. `done` gives its lines of output, seconds, CPU seconds and peak megabytes. */
export function startCommand(args, stdin = "ignore", checkout = CHECKOUT) {
  const main = join(checkout, "dist/cli/main.js");
  const began = performance.now();
  const child = spawn(process.execPath, ["--import", REPORT_USAGE, main, ...args], {
    stdio: [stdin, "pipe", "inherit", "pipe"],
  });
  let lines = 0;
  let usage = "";
  child.stdout.on("data", (bytes) => {
    for (let at = bytes.indexOf("\n"); at >= 0; at = bytes.indexOf("\n", at + 1)) lines++;
  });
  child.stdio[3].on("data", (bytes) => {
    usage += bytes;
  });
  const done = once(child, "close").then(([code, signal]) => {
    if (code !== 0) throw new Error(`papersort ${args[0]} ended with ${code ?? signal}.`);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(usage);
    const seconds = (performance.now() - began) / 1000;
    return { lines, seconds, cpu: (userCPUTime + systemCPUTime) / 1e6, peak: maxRSS / 1024 };
  });
  return { child, done };
}

export function writePapers(path, options) {
  return pipeline(generate(options), createWriteStream(path));
}
