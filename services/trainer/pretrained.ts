import { option, PapersortError } from "../../shared/errors.js";
import { Counts } from "../../shared/model/counts/counts.js";
import { createModel, type Origin, type Pretrained } from "../../shared/model/model.js";
import { decodeModel, encodeModel, type SavedModel } from "../../shared/model/model-file.js";
import {
  type FeatureSettings,
  type RequestedSettings,
  reconcileSettings,
} from "../../shared/settings.js";
import type { Change, Store } from "../../shared/store/store.js";
import { damagedState } from "../../shared/store/store-errors.js";
import { PRETRAINED_KEY, putNote, readNote } from "./keys.js";

export type StoredPretrained = Pretrained & { origin: Origin };

const ORIGIN = "origin";

/** The settings that decide a paper's features, which a state must share with its pretrained model. */
export function featureChoices({ hashBits, project, projectDensity, without }: FeatureSettings) {
  return {
    hashBits,
    project: project ?? undefined,
    projectDensity,
    without,
  } satisfies RequestedSettings;
}

/** Refuses a model whose hashes would mean something else than those of these settings. */
export function checkSameFeatures(name: string, { model }: SavedModel, own: FeatureSettings): void {
  reconcileSettings(model.settings, featureChoices(own), `The model ${name}`);
  if (model.settings.project === own.project) return;
  const message = `The model ${name} was built with ${option("project")} ${model.settings.project}; give the same.`;
  throw new PapersortError("settings", message);
}

export function pretrainedOf(name: string, { model, sample = [] }: SavedModel): StoredPretrained {
  const origin = { name, model: model.version, papers: model.counts.papers };
  return { origin, weights: model.weights, sample, roll: model.roll };
}

/** It is kept as a model file without counts. */
export function putPretrained(pretrained: StoredPretrained, settings: FeatureSettings): Change[] {
  const { origin, weights, sample, roll } = pretrained;
  const value = encodeModel({
    model: { ...createModel(new Counts(), weights, settings), roll },
    sample,
  });
  return [{ type: "put", key: PRETRAINED_KEY, value }, putNote(ORIGIN, origin)];
}

export async function readPretrained(store: Store): Promise<StoredPretrained | undefined> {
  const origin = await readNote<Origin>(store, ORIGIN);
  if (!origin) return undefined;
  const bytes = await store.get(PRETRAINED_KEY);
  if (!bytes) throw damagedState(store.folder, "the model that it started from is missing");
  const { model, sample = [] } = decodeModel(bytes, `within ${store.folder}`);
  return { origin, weights: model.weights, sample, roll: model.roll };
}
