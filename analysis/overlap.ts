import { isOnRoll, type Roll } from "../shared/model/roll.js";
import { foldLabel } from "../shared/paper.js";
import { type FeatureSettings, learnedLabels } from "../shared/settings.js";
import type { CorpusPaper } from "./papers.js";

/** Numbers of test papers that make the scores mean less than they seem to. */
export interface Overlap {
  /** Left out, as they are among the training papers: the same content, or the same id and title. */
  alsoInTrain: number;
  /** The content of an earlier test paper, under another id. */
  duplicates: number;
  /** With no label that the model knows. */
  unseenLabel: number;
}

/** The test papers that the model will not have learned. Only they are scored. */
export function unlearned(
  train: readonly CorpusPaper[],
  test: readonly CorpusPaper[],
  roll?: Roll,
): CorpusPaper[] {
  const contents = new Set(train.map(({ fingerprint }) => fingerprint));
  // An id alone proves nothing: two files may both number their papers from 1.
  const titles = new Map(train.map(({ id, title }) => [id, title]));
  const isLearned = ({ id, title, fingerprint }: CorpusPaper) =>
    contents.has(fingerprint) || (title !== "" && titles.get(id) === title);
  return test.filter((paper) => !isLearned(paper) && !isOnRoll(roll, paper));
}

/** `known` are the labels that the model has without the training papers. */
export function measureOverlap(
  train: readonly CorpusPaper[],
  test: readonly CorpusPaper[],
  settings: FeatureSettings,
  known: readonly string[],
): Omit<Overlap, "alsoInTrain"> {
  const labelsOf = (paper: CorpusPaper) => learnedLabels(paper.labels, settings).map(foldLabel);
  const labels = new Set([...known.map(foldLabel), ...train.flatMap(labelsOf)]);
  return {
    duplicates: test.length - new Set(test.map(({ fingerprint }) => fingerprint)).size,
    unseenLabel: test.filter((paper) => !labelsOf(paper).some((label) => labels.has(label))).length,
  };
}
