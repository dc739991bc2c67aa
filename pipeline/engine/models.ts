import { existsSync, statSync } from "node:fs";
import { stat } from "node:fs/promises";
import { type Format, hasMagic } from "../../shared/envelope.js";
import { PapersortError } from "../../shared/errors.js";
import { readStart, readWholeFile } from "../../shared/files.js";
import { FORMAT_VERSIONS } from "../../shared/formats.js";
import { BUILT_IN_WEIGHTS } from "../../shared/model/blend/built-in.js";
import { Counts } from "../../shared/model/counts/counts.js";
import type { DeclaredLabel } from "../../shared/model/declared.js";
import { createModel, type Model } from "../../shared/model/model.js";
import { decodeModel, type SavedModel } from "../../shared/model/model-file.js";
import { packageFile } from "../../shared/package-file.js";
import { newSettings, type RequestedSettings, reconcileSettings } from "../../shared/settings.js";
import type { StartOptions } from "./options.js";
import { withLabels } from "./start.js";

export const STARTER_MODELS = ["fields", "disciplines"];
export const DEFAULT_STARTER = "fields";

/** A `logistic` or `svm` model, which `analysis` reads and writes. */
export const BATCH_MODEL_FILE: Format = { magic: "PSbm", version: FORMAT_VERSIONS.batchModelFile };

/** A saved model that answers in place of the learned one. */
export interface StandIn extends SavedModel {
  /** A `starter` answers while nothing is learned, and a `named` model always. */
  source: "starter" | "named";
  name: string;
}

export function emptyModel(requested?: RequestedSettings): Model {
  return createModel(new Counts(), BUILT_IN_WEIGHTS, newSettings(requested));
}

/** The model of `from` and `labels` alone, which needs no state. */
export async function statelessModel(options: RequestedSettings & StartOptions): Promise<Model> {
  const { from, labels } = options;
  if (from === undefined) return withLabels({ model: emptyModel(options) }, labels);
  return withLabels(await readModel(from, options), labels);
}

/** The model that is named, or else the default starter, with any further `labels`. */
export async function loadStandIn(
  name: string | undefined,
  requested?: RequestedSettings,
  labels?: readonly DeclaredLabel[],
): Promise<StandIn> {
  const source = name === undefined ? "starter" : "named";
  name ??= DEFAULT_STARTER;
  const saved = await readModel(name, requested);
  return { model: await withLabels(saved, labels), method: saved.method, source, name };
}

/** Reads a file, or else the starter of that name. Its settings must agree with those requested. */
export async function readModel(
  name: string,
  requested: RequestedSettings = {},
): Promise<SavedModel> {
  const path = modelPath(name);
  if (!existsSync(path)) {
    const remedy = `name a file, ${STARTER_MODELS.join(" or ")}`;
    throw new PapersortError("input", `There is no model ${name}; ${remedy}.`, { path });
  }
  const bytes = await readWholeFile(path);
  if (hasMagic(BATCH_MODEL_FILE, bytes)) {
    throw new PapersortError(
      "usage",
      `${name} is a logistic or svm model, which only \`papersort classify\` can use; save a blend model for this.`,
      { path },
    );
  }
  const saved = decodeModel(bytes, name);
  const { settings } = saved.model;
  // A model file learns nothing more, so here a taxonomy only says how to read the given labels.
  if (settings.taxonomy === "auto") settings.taxonomy = requested.taxonomy ?? "auto";
  reconcileSettings(settings, requested, `The model ${name}`);
  return saved;
}

/** Trouble with the file is left for its reader to report. */
export async function isBatchModel(path: string): Promise<boolean> {
  try {
    return (await stat(path)).isFile() && hasMagic(BATCH_MODEL_FILE, await readStart(path));
  } catch {
    return false;
  }
}

function modelPath(fileOrName: string): string {
  if (!STARTER_MODELS.includes(fileOrName)) return fileOrName;
  const isFile = statSync(fileOrName, { throwIfNoEntry: false })?.isFile();
  return isFile ? fileOrName : packageFile(`models/${fileOrName}.model`);
}
