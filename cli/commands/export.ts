import { Option } from "commander";
import { EXPORT_BITS, EXPORT_WEIGHTINGS } from "../../analysis/options.js";
import { featuresFlag, stopWordsFlag } from "../analysis-flags.js";
import type { ExportFlags } from "../export-vectors.js";
import { defineCommand, inGroup, readingFlags, settingsFlags } from "../flags.js";

const settings = inGroup("Feature settings", settingsFlags());
const hashBits = settings.find((flag) => flag.long === "--hash-bits")!;
hashBits.description = `bits of an index; default ${EXPORT_BITS.usual}, at most ${EXPORT_BITS.most}`;

settings.find((flag) => flag.long === "--multi-label")!.description =
  "write all of a paper's labels, with commas";

export const command = defineCommand({
  name: "export",
  description: "write papers as LIBSVM vectors",
  flags: [
    new Option("-o, --output <file>", "where to write them; default: standard output"),
    new Option(
      "--labels <file>",
      "the label numbers, kept if the file exists; default: the output's name with .labels",
    ),
    new Option("--weighting <name>", "article is a fixed weight for each kind of feature")
      .choices(EXPORT_WEIGHTINGS)
      .default("article"),
    new Option("--idf-from <file>", "take tfidf's statistics from these papers"),
    new Option("--norm <name>", "l2 gives each kind unit length; default: l2 for tfidf").choices([
      "l2",
      "none",
    ]),
    featuresFlag("all"),
    stopWordsFlag(),
    new Option("--ids", "end each line with # and the paper's id"),
    settings,
    readingFlags(),
  ],
  examples: [
    "papersort export train.jsonl --weighting tfidf -o train.svm --labels labels.tsv",
    "papersort export test.jsonl --weighting tfidf --idf-from train.jsonl -o test.svm --labels labels.tsv",
    "papersort export papers.jsonl --project 4181 --project-density 4 -o projected.svm",
  ],
})
  .argument("[files...]", "files or folders; default: standard input")
  .action(async (files: string[], flags: ExportFlags) => {
    const { exportVectors } = await import("../export-vectors.js");
    await exportVectors(files, flags);
  });
