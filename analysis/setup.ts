import { option, PapersortError } from "../shared/errors.js";
import type { FeatureSettings } from "../shared/settings.js";
import { requirePapers, splitById } from "./corpus.js";
import type { SplitOptions, TermOptions } from "./options.js";
import type { CorpusPaper } from "./papers.js";
import { readStopWords } from "./text-file.js";
import type { TermSettings } from "./vectors/terms.js";

export function trainAndTest([papers, tested]: CorpusPaper[][], { split }: SplitOptions) {
  requirePapers(papers!, "learn from");
  const sides = tested ? { train: papers!, test: tested } : splitById(papers!, split);
  if (!tested && (sides.train.length === 0 || sides.test.length === 0)) {
    throw new PapersortError(
      "input",
      `A split of ${split} leaves no paper on one side; give more papers, or some to ${option("test")}.`,
    );
  }
  requirePapers(sides.test, "test on");
  return sides;
}

export async function stopWordsOf({ stopWords }: TermOptions): Promise<string[]> {
  return stopWords === undefined ? [] : readStopWords(stopWords);
}

/** For the batch methods. A projection is made of all kinds, so it leaves no words to choose. */
export async function termSettingsOf(
  options: TermOptions,
  settings: FeatureSettings,
): Promise<TermSettings> {
  const isProjected = settings.project !== null;
  if (isProjected && options.features === "words") {
    throw new PapersortError(
      "usage",
      `A projection mixes all kinds; leave ${option("features")} words out.`,
    );
  }
  const features = options.features ?? (isProjected ? "all" : "words");
  return { settings, features, stopWords: await stopWordsOf(options) };
}
