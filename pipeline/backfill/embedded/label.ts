import type { ClassifyOptions } from "../../../services/classifier/options.js";
import type { Model } from "../../../shared/model/model.js";
import { classifyInput } from "../../engine/answers.js";
import type { State } from "../../engine/state.js";
import type { Answer } from "../../reading/batch.js";
import { type History, replay, type StepWatcher } from "../replay.js";
import { type OutputFile, ResumableOutput } from "./resumable-output.js";

export interface LabelOptions {
  model: Model;
  classify: ClassifyOptions;
  watcher: StepWatcher;
  /**
   * Only a file can show that it still holds an earlier run's events. Anywhere else they may have
   * been lost, so all of them are written again.
   */
  output: OutputFile | ((answers: Answer[]) => Promise<void>);
}

export interface Labelled {
  answers: Answer[];
  /** Records that gave no event, because their paper was learned or retracted live. */
  outranked: number;
}

/** Writes an event for each unlabelled paper and each retraction, in input order. */
export async function* labelHistory(
  state: State,
  history: History,
  { model, classify, watcher, output }: LabelOptions,
): AsyncGenerator<Labelled> {
  const task = [model.counts.digest, model.version, classify];
  const sink =
    typeof output === "function"
      ? { placeOf: () => undefined, write: output }
      : await ResumableOutput.open(state, output, history.files, task);

  const batches = replay(history, {
    watcher,
    stored: (file) => sink.placeOf(file),
    parse: (input) => classifyInput(input, model, { ...classify, skipLabelled: true }),
  });
  for await (const { batch, file, place } of batches) {
    const live = await state.trainer.liveEntries(batch.items.map(({ event }) => event.id));
    const answers = batch.items.filter((_, i) => !live[i]);
    await sink.write(answers, file, place);
    yield { answers, outranked: batch.items.length - answers.length };
  }
}
