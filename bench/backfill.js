import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command, Option } from "commander";
import { wholeNumber } from "../dist/cli/parsers.js";
import { missingTool } from "../infra/jars.js";
import { benchKafka } from "./backfill/kafka.js";
import { benchMemory } from "./backfill/memory.js";

const size = wholeNumber(1000);
const { records, kafkaPapers, only } = new Command("node bench/backfill.js")
  .description("Measures backfill on synthetic papers: memory embedded, and speed on Kafka.")
  .option("--records <list>", "sizes for memory", (text) => text.split(",").map(size), [1_000_000])
  .option("--kafka-papers <n>", "the size for speed", size, 1_000_000)
  .addOption(new Option("--only <part>", "run one part").choices(["memory", "kafka"]))
  .parse()
  .opts();

const folder = mkdtempSync(join(tmpdir(), "papersort-bench-"));
try {
  if (only !== "kafka") await benchMemory(folder, records);
  if (only !== "memory") {
    if (missingTool()) console.log(`Skipped on Kafka, which needs ${missingTool()}.`);
    else await benchKafka(folder, kafkaPapers);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
