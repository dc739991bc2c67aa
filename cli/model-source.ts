import { existsSync } from "node:fs";
import { Labeller } from "../pipeline/engine/labeller.js";
import { emptyModel, loadStandIn, statelessModel } from "../pipeline/engine/models.js";
import { labelsOf } from "../pipeline/engine/start.js";
import type { ClassifyOptions } from "../services/classifier/options.js";
import { PapersortError } from "../shared/errors.js";
import type { KafkaOptions } from "../shared/kafka/deployment/options.js";
import { type Model, NO_MODEL } from "../shared/model/model.js";
import { noState } from "../shared/store/store-errors.js";
import {
  classifyOptions,
  requestedSettings,
  type SettingsFlags,
  type StartFlags,
  type StateFlags,
  stateOptions,
} from "./flags.js";
import { commandClient } from "./kafka-client.js";
import { note } from "./output/progress.js";
import { counted } from "./output/text.js";

export interface ModelFlags extends StateFlags, SettingsFlags, StartFlags {
  model?: string;
  quiet?: boolean;
}

/** Loads only what may answer. The starter never stands in for a state or deployment that is named. */
export async function openLabeller(
  flags: ModelFlags & ClassifyOptions,
  isStateNamed: boolean,
  kafka?: KafkaOptions,
): Promise<Labeller> {
  if (kafka) refuseStartFlags(flags);
  if (flags.model !== undefined && flags.from !== undefined) {
    throw new PapersortError("usage", "Give either --model or --from, not both.");
  }
  const learned = await (kafka ? deployedModel(kafka, flags) : stateModel(flags, isStateNamed));
  const isLearned = flags.model === undefined && (isStateNamed || learned.version !== NO_MODEL);
  const standIn =
    kafka || isLearned
      ? undefined
      : await loadStandIn(flags.model, requestedSettings(flags), flags.labels);
  if (standIn?.source === "starter" && !flags.quiet) {
    note(`Nothing is learned here yet, so this uses the starter model \`${standIn.name}\`.`);
  }
  const labeller = new Labeller(standIn, classifyOptions(flags)).follow(() => learned);
  const { counts, version } = labeller.model;
  if ((flags.method ?? "blend") !== "blend" && counts.papers === 0 && version !== NO_MODEL) {
    const message = `Only the blend can use labels without papers; leave --method ${flags.method} out.`;
    throw new PapersortError("usage", message);
  }
  if (flags.labels) await noteLabels(labeller.model, flags);
  return labeller;
}

/** For a command that only uses a deployment's model. */
export function refuseStartFlags({ labels, from }: ModelFlags): void {
  if ((labels ?? from) === undefined) return;
  const remedy = "leave --labels and --from out, or give them to the services";
  throw new PapersortError("usage", `A deployment answers with its own labels; ${remedy}.`);
}

async function noteLabels(model: Model, flags: ModelFlags): Promise<void> {
  const { warnOfUnknownLabels } = await import("./start-notes.js");
  warnOfUnknownLabels(
    flags,
    model.counts.labels.list().map(({ name }) => name),
  );
  const others = labelsOf(model).length - flags.labels!.length;
  // A state in the working folder is easy to forget.
  if (others === 0 || flags.quiet || (flags.model ?? flags.from) !== undefined) return;
  note(
    `The answers also come from ${counted(others, "other label")} of ${flags.state}; to leave those out, run this in another folder.`,
  );
}

async function stateModel(flags: ModelFlags, isStateNamed: boolean): Promise<Model> {
  if (flags.model !== undefined) return emptyModel();
  if (existsSync(flags.state)) {
    const { loadModel } = await import("../pipeline/engine/load-model.js");
    return loadModel(stateOptions(flags));
  }
  if (isStateNamed) throw noState(flags.state, "run `papersort learn`");
  return statelessModel(stateOptions(flags));
}

async function deployedModel(kafka: KafkaOptions, flags: SettingsFlags): Promise<Model> {
  const { briefly } = await import("../pipeline/kafka/patience.js");
  const { kafkaModel } = await import("../pipeline/kafka/status.js");
  return briefly(commandClient(kafka), (link) => kafkaModel(link, requestedSettings(flags)));
}
