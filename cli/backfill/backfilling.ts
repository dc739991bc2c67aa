import { fstatSync } from "node:fs";
import type { OutputFile } from "../../pipeline/backfill/embedded/resumable-output.js";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import { PapersortError } from "../../shared/errors.js";
import type { TopicLayout } from "../../shared/kafka/deployment/ensure-topics.js";
import type { KafkaOptions } from "../../shared/kafka/deployment/options.js";
import type { Model } from "../../shared/model/model.js";
import { type ClustersFlags, topicOptions } from "../cluster-flags.js";
import {
  classifyOptions,
  type OutputFlags,
  requestedSettings,
  type SettingsFlags,
  type StartFlags,
  type StateFlags,
  stateOptions,
} from "../flags.js";
import { commandClient } from "../kafka-client.js";
import { answerWriter } from "../output/answers.js";
import { showProgress } from "../output/progress.js";
import { print } from "../output/stdout.js";
import { chosenFormat } from "../output/writer.js";
import { warnOfUnknownLabels } from "../start-notes.js";
import { type BackfillFlags, BackfillRun } from "./backfill-run.js";

export type Flags = BackfillFlags &
  StateFlags &
  StartFlags &
  SettingsFlags &
  ClassifyOptions &
  OutputFlags &
  ClustersFlags &
  TopicLayout;

export async function backfillEmbedded(paths: string[], flags: Flags): Promise<void> {
  const { clusters: file, step } = flags;
  if (paths.length === 0 && !file) {
    const remedy = "name the files, or - for standard input";
    throw new PapersortError("usage", `A state holds no unlabelled papers to relabel; ${remedy}.`);
  }
  if (step === "learn" && file) {
    throw new PapersortError("usage", "Clustering follows labelling; leave out --step learn.");
  }
  const { Engine } = await import("../../pipeline/engine/engine.js");
  const { backfillState } = await import("../../pipeline/backfill/embedded/steps.js");
  const run = await BackfillRun.open(paths, flags);
  if (file) run.refuseToOverwrite(file, "--clusters");

  async function output(model: Model) {
    return jsonLinesFile(flags) ?? answerWriter(flags, { model });
  }
  function onFit() {
    if (!flags.quiet) showProgress(() => "Fitting the blend…", true);
  }
  const classify = classifyOptions(flags);
  const job = { step, classify, onFit, output, clusters: !!file, watcher: run };
  const topics = topicOptions(flags, "on-request");
  await run.complete(() =>
    Engine.use(stateOptions(flags), { topics }, async (engine) => {
      await backfillState(engine, run.history, job);
      if (flags.labels) warnOfUnknownLabels(flags, await engine.state.learnedLabels());
    }),
  );
}

export async function backfillOnKafka(paths: string[], kafka: KafkaOptions, flags: Flags) {
  const { backfillDeployment } = await import("../../pipeline/backfill/kafka/steps.js");
  const run = await BackfillRun.open(paths, flags);
  const job = {
    step: flags.step,
    layout: flags,
    requested: requestedSettings(flags),
    watcher: run,
  };
  await run.complete(() => backfillDeployment(commandClient(kafka, run.signal), run.history, job));
}

/** Standard output, if it takes JSON Lines and is a regular file. */
function jsonLinesFile(flags: OutputFlags): OutputFile | undefined {
  const stats = fstatSync(process.stdout.fd, { bigint: true });
  if (!stats.isFile() || chosenFormat(flags) !== "jsonl") return undefined;
  return { identity: `${stats.dev}:${stats.ino}`, size: Number(stats.size), append: print };
}
