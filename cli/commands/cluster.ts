import { Option } from "commander";
import { type ClusterSettings, PRESETS, WEIGHTINGS } from "../../services/clusterer/settings.js";
import { TAXONOMIES } from "../../shared/taxonomy.js";
import { type TopicFlags, topicFlags } from "../cluster-flags.js";
import {
  defineCommand,
  inGroup,
  type OutputFlags,
  outputFlags,
  type ReadingFlags,
  readingFlags,
} from "../flags.js";
import { numberBetween, wholeNumber } from "../parsers.js";

export interface ClusterFlags
  extends Partial<ClusterSettings>,
    TopicFlags,
    ReadingFlags,
    OutputFlags {
  top: number;
  evaluate?: boolean;
}

export const command = defineCommand({
  name: "cluster",
  description: "group titles into topics, without labels",
  flags: [
    inGroup("Clustering", [
      new Option("--preset <name>", "topics (default), or paper: near-duplicates").choices(PRESETS),
      new Option("-k, --k <n>", "the longest projection; default 2, and 5 for paper").argParser(
        wholeNumber(2, 32),
      ),
      new Option("--weighting <name>", "default tfidf, and tpidf for paper").choices(WEIGHTINGS),
      new Option("--alpha <a>", "how little position counts in tpidf; default 0.5").argParser(
        numberBetween(0, 100),
      ),
      new Option("-T, --threshold <t>", "the cosine that joins, for paper; default 0.7").argParser(
        numberBetween(0.05, 1),
      ),
    ]),
    topicFlags(),
    new Option("--evaluate", "print AMI, ARI and NMI against the labels, in place of events"),
    new Option("--taxonomy <name>", "the labels for --evaluate").choices(TAXONOMIES),
    new Option("--top <n>", "topics in the table").argParser(wholeNumber(1, 1000)).default(20),
    readingFlags(),
    outputFlags(),
  ],
  examples: [
    "papersort cluster titles.txt",
    "papersort cluster papers.jsonl --topics 12 --format csv > topics.csv",
    "papersort cluster labelled.tsv --evaluate",
  ],
})
  .argument("[files...]", "files or folders; default: standard input")
  .action(cluster);

async function cluster(files: string[], flags: ClusterFlags) {
  const { clusterSettings } = await import("../../pipeline/clusters/batch.js");
  const settings = clusterSettings(flags);
  const { withReporter } = await import("../reporter.js");
  const { clusterInput } = await import("../clustering.js");
  await withReporter(files, flags, (reporter) => clusterInput(reporter, settings, flags));
}
