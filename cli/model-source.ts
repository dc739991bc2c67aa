import { existsSync } from "node:fs";
import { modelPath } from "../pipeline/models.js";
import { PapersortError } from "../shared/errors.js";
import { readWholeFile } from "../shared/files.js";
import type { KafkaOptions } from "../shared/kafka/options.js";
import { decodeModel, type SavedModel } from "../shared/model-file.js";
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
    return { model: await loadModel(flags.state, requestedSettings(flags)) };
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

async function readModelFile(fileOrName: string, flags: SettingsFlags): Promise<SavedModel> {
  const saved = decodeModel(await readWholeFile(modelPath(fileOrName)), fileOrName);
  reconcileSettings(saved.model.settings, requestedSettings(flags), `The model ${fileOrName}`);
  return saved;
}
