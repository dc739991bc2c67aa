import type { ClassifyOptions } from "../../../services/classifier/options.js";
import type { Clusterer } from "../../../services/clusterer/stream/clusterer.js";
import type { Model } from "../../../shared/model/model.js";
import { counted } from "../../../shared/text/counted.js";
import type { Engine } from "../../engine/engine.js";
import type { State } from "../../engine/state.js";
import type { History } from "../replay.js";
import { type BackfillWatcher, isWanted, type Step } from "../watcher.js";
import { type LabelOptions, labelHistory } from "./label.js";
import { learnHistory } from "./learn.js";
import { withPipesSpooled } from "./spool.js";
import { addTitles } from "./titles.js";

export interface EmbeddedBackfill {
  step?: Step;
  classify: ClassifyOptions;
  /** Called when it comes to labelling, before the fit. */
  onFit?(): void;
  output(model: Model): Promise<LabelOptions["output"]>;
  /** Also clusters the titles, after labelling. */
  clusters?: boolean;
  watcher: BackfillWatcher;
}

/** Learns all of the history, labels the rest of it with that model, and clusters it. */
export function backfillState(engine: Engine, history: History, job: EmbeddedBackfill) {
  const { state, topics } = engine;
  const wants = (step: Step) => isWanted(step, job.step, history.signal);

  async function steps(history: History): Promise<void> {
    const hasFiles = history.files.length > 0;
    if (hasFiles && wants("learn")) await learn(state, history, job);
    if (hasFiles && wants("label")) await label(state, history, job);
    if (job.clusters && wants("label")) await cluster(state, await topics.open(), history, job);
  }

  const readsOnce = job.step !== undefined && !job.clusters;
  return engine.write(() =>
    readsOnce ? steps(history) : withPipesSpooled(state.folder, history, steps),
  );
}

function learn(state: State, history: History, job: EmbeddedBackfill): Promise<void> {
  return job.watcher.read("Learn", async (watcher, summary) => {
    for await (const effects of learnHistory(state, history, watcher)) summary.addEffects(effects);
  });
}

async function label(state: State, history: History, job: EmbeddedBackfill): Promise<void> {
  job.onFit?.();
  const model = await state.settle();
  const output = await job.output(model);
  await job.watcher.read("Label", async (watcher, summary) => {
    const options = { model, classify: job.classify, watcher, output };
    for await (const { answers, outranked } of labelHistory(state, history, options)) {
      for (const { event } of answers) {
        summary.addEvent(event);
        summary.retracted += Number(event.type === "retraction");
      }
      summary.addEffects(Array(outranked).fill("outranked"));
    }
  });
}

async function cluster(
  state: State,
  clusterer: Clusterer,
  history: History,
  { watcher }: EmbeddedBackfill,
): Promise<void> {
  const { files, signal } = history;
  if (files.length > 0) {
    await watcher.read("Gather titles", (step) => addTitles(state, clusterer, history, step));
  }
  if (signal?.aborted) return;
  const progress = watcher.progress("Cluster");
  progress.update(0, 1);
  await clusterer.rebuild({ signal, onProgress: (share) => progress.update(share, 1) });
  const { papers, topicCount } = await clusterer.report();
  watcher.note(`Cluster: ${counted(topicCount, "topic")} in ${counted(papers, "title")}.`);
}
