import { fstatSync } from "node:fs";
import { labelHistory } from "../../pipeline/backfill/embedded/label.js";
import { learnHistory } from "../../pipeline/backfill/embedded/learn.js";
import type { OutputFile } from "../../pipeline/backfill/embedded/resumable-output.js";
import { withPipesSpooled } from "../../pipeline/backfill/embedded/spool.js";
import { addTitles } from "../../pipeline/backfill/embedded/titles.js";
import type { History } from "../../pipeline/backfill/replay.js";
import { withClusterer } from "../../pipeline/clusters/embedded.js";
import { type State, withState } from "../../pipeline/embedded/state.js";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import type { Clusterer } from "../../services/clusterer/stream/clusterer.js";
import { PapersortError } from "../../shared/errors.js";
import { type ClustersFlags, streamSettings } from "../cluster-flags.js";
import {
  classifyOptions,
  type OutputFlags,
  requestedSettings,
  type SettingsFlags,
  type StateFlags,
} from "../flags.js";
import { answerWriter } from "../output/answers.js";
import { showProgress } from "../output/progress.js";
import { print } from "../output/stdout.js";
import { counted } from "../output/text.js";
import { chosenFormat } from "../output/writer.js";
import { type BackfillFlags, BackfillRun } from "./backfill-run.js";

export type EmbeddedFlags = BackfillFlags &
  StateFlags &
  SettingsFlags &
  ClassifyOptions &
  OutputFlags &
  ClustersFlags;

export async function backfillEmbedded(paths: string[], flags: EmbeddedFlags): Promise<void> {
  const { state: folder, clusters: file, step } = flags;
  if (paths.length === 0 && !file) {
    const remedy = "name the files, or - for standard input";
    throw new PapersortError("usage", `A state holds no unlabelled papers to relabel; ${remedy}.`);
  }
  if (step === "learn" && file) {
    throw new PapersortError("usage", "Clustering follows labelling; leave out --step learn.");
  }
  const run = await BackfillRun.open(paths, flags);
  if (file) run.refuseToOverwrite(file, "--clusters");

  async function steps(state: State, clusterer?: Clusterer) {
    const replayAll = async (history: History) => {
      const hasFiles = history.files.length > 0;
      if (hasFiles && run.wants("learn")) await learn(run, state, history);
      if (hasFiles && run.wants("label")) await label(run, state, history, flags);
      if (clusterer && run.wants("label")) await recluster(run, state, history, clusterer);
    };
    const readsOnce = step !== undefined && !clusterer;
    await (readsOnce ? replayAll(run.history) : withPipesSpooled(folder, run.history, replayAll));
  }

  const clusters = { state: folder, file, settings: streamSettings(flags), rebuildsItself: false };
  await run.complete(() =>
    withState(folder, requestedSettings(flags), (state) =>
      file ? withClusterer(clusters, (clusterer) => steps(state, clusterer)) : steps(state),
    ),
  );
}

function learn(run: BackfillRun, state: State, history: History): Promise<void> {
  return run.read("Learn", async (watcher, summary) => {
    for await (const effects of learnHistory(state, history, watcher)) summary.addEffects(effects);
  });
}

async function label(run: BackfillRun, state: State, history: History, flags: EmbeddedFlags) {
  if (!flags.quiet) showProgress(() => "Fitting the blend…", true);
  const model = await state.settle();
  const output = jsonLinesFile(flags) ?? (await answerWriter(flags));
  await run.read("Label", async (watcher, summary) => {
    const options = { model, classify: classifyOptions(flags), watcher, output };
    for await (const { answers, outranked } of labelHistory(state, history, options)) {
      for (const { event } of answers) {
        summary.addEvent(event);
        summary.retracted += Number(event.type === "retraction");
      }
      summary.addEffects(Array(outranked).fill("outranked"));
    }
  });
}

async function recluster(run: BackfillRun, state: State, history: History, clusterer: Clusterer) {
  if (history.files.length > 0) {
    await run.read("Gather titles", (watcher) => addTitles(state, clusterer, history, watcher));
  }
  if (run.signal.aborted) return;
  const progress = run.progress("Cluster");
  progress.update(0, 1);
  await clusterer.rebuild({ signal: run.signal, onProgress: (share) => progress.update(share, 1) });
  const { papers, topicCount } = await clusterer.report();
  run.note(`Cluster: ${counted(topicCount, "topic")} in ${counted(papers, "title")}.`);
}

/** Standard output, if it takes JSON Lines and is a regular file. */
function jsonLinesFile(flags: OutputFlags): OutputFile | undefined {
  const stats = fstatSync(process.stdout.fd, { bigint: true });
  if (!stats.isFile() || chosenFormat(flags) !== "jsonl") return undefined;
  return { identity: `${stats.dev}:${stats.ino}`, size: Number(stats.size), append: print };
}
