import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command, Option } from "commander";
import { wholeNumber } from "../dist/cli/parsers.js";
import { benchQuality } from "./cluster/quality.js";
import { benchScale, benchSpeed } from "./cluster/speed.js";

const { only, papers } = new Command("node bench/cluster.js")
  .description("Measures clustering: quality and speed on real titles, and scale on request.")
  .addOption(new Option("--only <part>", "run one part").choices(["quality", "speed", "scale"]))
  .option("--papers <n>", "synthetic papers for scale", wholeNumber(1000), 3_000_000)
  .parse()
  .opts();

const folder = mkdtempSync(join(tmpdir(), "papersort-bench-"));
try {
  if (!only || only === "speed") await benchSpeed(folder);
  if (!only || only === "quality") await benchQuality(folder);
  if (only === "scale") await benchScale(folder, papers);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
