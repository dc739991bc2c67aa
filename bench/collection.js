import { Command, Option } from "commander";
import { wholeNumber } from "../dist/cli/parsers.js";
import { compareOrders } from "./collection/review.js";
import { measureSpeed } from "./collection/speed.js";

const { only, train, runs, papers } = new Command("node bench/collection.js")
  .description("Measures the collection: what 300 reviews teach, and the speed of a large one.")
  .addOption(new Option("--only <part>", "run one part").choices(["review", "speed"]))
  .option("--train", "review the training file, for tuning")
  .option("--runs <n>", "sheets to review", wholeNumber(2, 12), 6)
  .option("--papers <n>", "titles for speed", wholeNumber(60_000), 100_000)
  .parse()
  .opts();

if (only !== "speed") await compareOrders(train ? "train" : "test", runs);
if (only !== "review") await measureSpeed(papers);
