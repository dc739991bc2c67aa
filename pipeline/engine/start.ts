import { featureChoices } from "../../services/trainer/pretrained.js";
import { option, PapersortError } from "../../shared/errors.js";
import { declaredLabels } from "../../shared/model/blend/weights.js";
import { type Label, MAX_LABELS } from "../../shared/model/counts/labels.js";
import { RankedCounts } from "../../shared/model/counts/ranked.js";
import { type DeclaredLabel, mergeDeclared } from "../../shared/model/declared.js";
import { createModel, type Model } from "../../shared/model/model.js";
import type { SavedModel } from "../../shared/model/model-file.js";
import { foldLabel } from "../../shared/paper.js";
import {
  chosenTaxonomy,
  type FeatureSettings,
  type RequestedSettings,
  usesMeaning,
} from "../../shared/settings.js";

/** Those with papers and those that were declared, by name. */
export function labelsOf({ counts, weights }: Model): readonly Label[] {
  return new RankedCounts(counts, declaredLabels(weights)).labels;
}

/** What is requested, over the settings of the model to start from. */
export function inheritedSettings(
  { settings }: Model,
  requested: RequestedSettings,
): RequestedSettings {
  const { multiLabel } = settings;
  const inherited = { ...featureChoices(settings), taxonomy: chosenTaxonomy(settings), multiLabel };
  const given = Object.entries(requested).filter(([, value]) => value !== undefined);
  return { ...inherited, ...Object.fromEntries(given) };
}

/** Refuses labels that a model with these settings and `existing` labels could not use. */
export function checkDeclarable(
  labels: readonly DeclaredLabel[],
  settings: FeatureSettings,
  existing: readonly string[] = [],
): void {
  if (labels.length === 0) return;
  if (!usesMeaning(settings)) {
    throw new PapersortError(
      "settings",
      `Labels without papers are known by their meaning, which a model lacks if it is built with ${option("without")} meaning, ${option("hashBits")} or ${option("project")}; leave that or ${option("labels")} out.`,
    );
  }
  const all = new Set([...existing, ...labels.map(({ label }) => label)].map(foldLabel));
  if (all.size <= MAX_LABELS) return;
  throw new PapersortError(
    "limit",
    `That makes ${all.size} labels, and a model may have ${MAX_LABELS}; give ${option("labels")} fewer.`,
  );
}

/** A saved or empty model with more labels. Nothing is stored. */
export async function withLabels(
  saved: SavedModel,
  labels: readonly DeclaredLabel[] = [],
): Promise<Model> {
  if (labels.length === 0) return saved.model;
  const { counts, weights, settings } = saved.model;
  const existing = labelsOf(saved.model).map(({ name }) => name);
  checkDeclarable(labels, settings, existing);
  const { fitBlend } = await import("../../services/trainer/fit/fit-blend.js");
  const pretrained = existing.length > 0 ? { weights, sample: saved.sample ?? [] } : undefined;
  const setup = { settings, declared: mergeDeclared(labels), pretrained };
  return { ...createModel(counts, fitBlend(counts, [], setup), settings), roll: saved.model.roll };
}
