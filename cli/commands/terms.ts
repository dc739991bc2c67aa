import { Option } from "commander";
import { TERM_RANKINGS, type TermOptions, type TermRanking } from "../../analysis/options.js";
import type { TopTerms } from "../../analysis/top-terms.js";
import { newSettings } from "../../shared/settings.js";
import { stopWordsFlag } from "../analysis-flags.js";
import {
  defineCommand,
  jsonFlags,
  type ReadingFlags,
  readingFlags,
  settingsFlags,
} from "../flags.js";
import { plainText } from "../output/text.js";
import { wholeNumber } from "../parsers.js";

interface Flags extends ReadingFlags, TermOptions {
  top: number;
  by: TermRanking;
  minDf: number;
  twoSided?: boolean;
  json?: boolean;
}

export const command = defineCommand({
  name: "terms",
  description: "list the words that tell each label from the others",
  flags: [
    new Option("--top <k>", "terms for each label").argParser(wholeNumber(1)).default(75),
    new Option("--by <score>", "frequency is the label's papers that have the term")
      .choices(TERM_RANKINGS)
      .default("chi-square"),
    new Option("--two-sided", "also list terms that score by being rare in the label"),
    new Option("--min-df <n>", "drop terms that fewer papers have")
      .argParser(wholeNumber(1))
      .default(1),
    stopWordsFlag(),
    jsonFlags(),
    settingsFlags()
      .filter((flag) => flag.long === "--taxonomy")
      .map((flag) => flag.helpGroup("Reading:")),
    readingFlags(),
  ],
  examples: [
    "papersort terms papers.jsonl --top 10",
    "papersort terms reviews.json --title-column reviewText --label-column category",
  ],
})
  .argument("[files...]", "labelled papers; default: standard input")
  .action(listTerms);

async function listTerms(files: string[], flags: Flags) {
  const { requirePapers } = await import("../../analysis/corpus.js");
  const { topTerms } = await import("../../analysis/top-terms.js");
  const { stopWordsOf } = await import("../../analysis/setup.js");
  const { withCorpus } = await import("../corpus.js");
  const { print, printJson } = await import("../output/stdout.js");
  const stopWords = await stopWordsOf(flags);
  const settings = newSettings({ taxonomy: flags.taxonomy });

  const reading = { sources: [files], settings, forms: { words: true } };
  await withCorpus(reading, flags, async ([papers = []], reporter) => {
    requirePapers(papers, "take terms from");
    reporter.showStep("Scoring terms");
    const found = topTerms(papers, { ...flags, stopWords });
    await (flags.json ? printJson(found) : print(describeTerms(found)));
  });
}

function describeTerms({ labels, dictionary }: TopTerms): string {
  const lines = labels.map(({ label, terms }) => [
    plainText(label),
    ...terms.map(({ term, score }) => `${term}:${Number(score.toFixed(4))}`),
  ]);
  return [...lines, dictionary].map((words) => `${words.join(" ")}\n`).join("");
}
