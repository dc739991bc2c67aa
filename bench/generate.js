import { pipeline } from "node:stream/promises";
import { Command } from "commander";
import { numberBetween, wholeNumber } from "../dist/cli/parsers.js";
import { generate } from "./generator/papers.js";

const MOST = 2 ** 30;

const options = new Command("node bench/generate.js")
  .description("Writes synthetic OAG-shaped papers. Paper i depends only on the seed and i.")
  .requiredOption("--papers <n>", "how many to write", wholeNumber(0, MOST))
  .option("--seed <s>", "another seed gives other papers", wholeNumber(0, MOST), 1)
  .option("--from <i>", "the index of the first paper", wholeNumber(0, MOST), 0)
  .option("--labelled <share>", "the share that has a field", numberBetween(0, 1), 0.6)
  .option("--abstracts", "give each paper an abstract")
  .parse()
  .opts();

try {
  await pipeline(generate(options), process.stdout);
} catch (error) {
  if (error.code !== "EPIPE") throw error;
}
