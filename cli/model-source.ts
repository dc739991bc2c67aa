import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { BATCH_MODEL_FILE } from "../analysis/batch/model-file.js";
import { modelPath, STARTER_MODELS } from "../pipeline/models.js";
import { hasMagic } from "../shared/envelope.js";
import { PapersortError } from "../shared/errors.js";
import { readStart, readWholeFile } from "../shared/files.js";
import type { KafkaOptions } from "../shared/kafka/client/options.js";
import { decodeModel, type SavedModel } from "../shared/model/model-file.js";
import { reconcileSettings } from "../shared/settings.js";
import { requestedSettings, type SettingsFlags, type StateFlags } from "./flags.js";
import { commandClient } from "./kafka-client.js";
import { note } from "./output/progress.js";

export interface ModelFlags extends StateFlags, SettingsFlags {
  model?: string;
  quiet?: boolean;
}

/** The model that `classify` uses: the deployment's, the one named, the state's, or else a starter model. */
export async function chooseModel(
  flags: ModelFlags,
  isStateNamed: boolean,
  kafka?: KafkaOptions,
): Promise<SavedModel> {
  if (kafka) return { model: await deployedModel(kafka, flags) };
  if (flags.model !== undefined) return readModelFile(flags.model, flags);
  if (existsSync(flags.state)) {
    const { loadModel } = await import("../pipeline/embedded/state.js");
    const model = await loadModel(flags.state, requestedSettings(flags));
    if (isStateNamed || model.counts.papers > 0) return { model };
  }
  if (isStateNamed) throw noState(flags.state);
  if (!flags.quiet) {
    note("Nothing is learned here yet, so this uses the starter model `fields`.");
  }
  return readModelFile("fields", flags);
}

export function noState(folder: string): PapersortError {
  return new PapersortError(
    "input",
    `There is no state in ${folder}; check --state, or run \`papersort learn\` first.`,
  );
}

async function deployedModel(kafka: KafkaOptions, flags: SettingsFlags) {
  const { briefly } = await import("../pipeline/kafka/patience.js");
  const { kafkaModel } = await import("../pipeline/kafka/status.js");
  return briefly(commandClient(kafka), (link) => kafkaModel(link, requestedSettings(flags)));
}

export async function readModelFile(fileOrName: string, flags: SettingsFlags): Promise<SavedModel> {
  const path = modelPath(fileOrName);
  if (!existsSync(path)) {
    const starters = STARTER_MODELS.join(" or ");
    throw new PapersortError("input", `There is no model ${fileOrName}; name a file, ${starters}.`);
  }
  const bytes = await readWholeFile(path);
  if (hasMagic(BATCH_MODEL_FILE, bytes)) {
    throw new PapersortError(
      "usage",
      `${fileOrName} is a logistic or svm model, which only \`papersort classify --model FILE\` can use; save a blend model for this.`,
    );
  }
  const saved = decodeModel(bytes, fileOrName);
  const { settings } = saved.model;
  // A model file learns nothing more, so here a taxonomy only says how to read the given labels.
  if (settings.taxonomy === "auto") settings.taxonomy = flags.taxonomy ?? "auto";
  reconcileSettings(settings, requestedSettings(flags), `The model ${fileOrName}`);
  return saved;
}

/** Whether a file holds a `logistic` or `svm` model. Trouble is left for its reader to report. */
export async function isBatchModel(path: string): Promise<boolean> {
  try {
    if (!(await stat(path)).isFile()) return false;
    return hasMagic(BATCH_MODEL_FILE, await readStart(path));
  } catch {
    return false;
  }
}
