import { readModel } from "../pipeline/engine/models.js";
import type { StartOptions } from "../pipeline/engine/options.js";
import { checkDeclarable, inheritedSettings, labelsOf } from "../pipeline/engine/start.js";
import { checkSameFeatures } from "../services/trainer/pretrained.js";
import { option, PapersortError } from "../shared/errors.js";
import { encodeCounts } from "../shared/model/counts/base.js";
import { type FeatureSettings, newSettings, type RequestedSettings } from "../shared/settings.js";
import { requirePapers, type Start, splitById } from "./corpus.js";
import type { SplitOptions, TermOptions } from "./options.js";
import type { CorpusPaper } from "./papers.js";
import { readStopWords } from "./text-file.js";
import type { TermSettings } from "./vectors/terms.js";

/** The settings and the start that a new state with these options would have. */
export async function modelSetupOf(
  requested: RequestedSettings,
  { labels: declared = [], from }: StartOptions,
): Promise<{ settings: FeatureSettings; start: Start }> {
  if (from === undefined) {
    const settings = newSettings(requested);
    checkDeclarable(declared, settings);
    return { settings, start: { declared } };
  }
  const saved = await readModel(from);
  const { model, sample = [] } = saved;
  const settings = newSettings(inheritedSettings(model, requested));
  checkSameFeatures(from, saved, settings);
  const labels = labelsOf(model).map(({ name }) => name);
  checkDeclarable(declared, settings, labels);
  const segments = [...encodeCounts(model.counts)];
  const pretrained = { weights: model.weights, sample, segments, labels, roll: model.roll };
  return { settings, start: { declared, pretrained } };
}

export function trainAndTest([papers, tested]: CorpusPaper[][], { split }: SplitOptions) {
  if (!tested) requirePapers(papers!, "learn from");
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
