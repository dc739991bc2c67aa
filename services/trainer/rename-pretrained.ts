import { type BlendWeights, withId } from "../../shared/model/blend/weights.js";
import { type MeaningSums, packVector, unpackVector } from "../../shared/model/meaning/sums.js";
import { compareText, foldLabel } from "../../shared/paper.js";
import type { StoredPretrained } from "./pretrained.js";
import type { Renaming } from "./rename.js";

/** The weights and the papers that a state keeps of the model that it started from, renamed. */
export function renamedPretrained(pretrained: StoredPretrained, renaming: Renaming) {
  const sample = pretrained.sample.map((it) => ({ ...it, labels: renaming.setOf(it.labels) }));
  return { ...pretrained, sample, weights: renamedWeights(pretrained.weights, renaming) };
}

function renamedWeights({ id: _, ...weights }: BlendWeights, renaming: Renaming): BlendWeights {
  const { oldKey, newKey } = renaming;
  // In a merge the label that stays keeps its own biases and links.
  const isMerge = weights.labels.includes(newKey);
  const labels = weights.labels.map((key) => (key === oldKey && !isMerge ? newKey : key));
  const meaning = weights.meaning && renamedSums(weights.meaning, renaming);
  return withId({ ...weights, labels, meaning });
}

function renamedSums(sums: MeaningSums, renaming: Renaming): MeaningSums {
  const labels = new Map<string, MeaningSums["labels"][number]>();
  for (const [old, papers, sum] of sums.labels) {
    const key = foldLabel(renaming.nameOf(old));
    const other = labels.get(key);
    const merged = other ? addedUp(other[2], sum, sums.squares ? 2 : 1) : sum;
    labels.set(key, [key, papers + (other?.[1] ?? 0), merged]);
  }
  const declared = renaming.declared(
    sums.declared.map(([label, description]) => ({ label, description })),
  );
  return {
    ...sums,
    labels: [...labels.values()].sort(([a], [b]) => compareText(a, b)),
    neighbours: sums.neighbours?.map(([vector, ...keys]) => [
      vector,
      ...new Set(keys.map((key) => foldLabel(renaming.nameOf(key)))),
    ]),
    declared: declared.map(({ label, description = "" }) => [label, description]),
  };
}

function addedUp(a: string, b: string, width: 1 | 2): string {
  const other = unpackVector(b);
  return packVector(
    unpackVector(a).map((value, i) => value + other[i]!),
    width,
  );
}
