import type { Effect } from "../../../services/trainer/learning.js";
import type { State } from "../../engine/state.js";
import { readFeatures } from "../../reading/features.js";
import { type Place, positionName, positionsOf } from "../place.js";
import { type History, replay, type StepWatcher } from "../replay.js";

/** Learns on the backfill lane. Each batch is stored together with its file's position. */
export async function* learnHistory(
  state: State,
  history: History,
  watcher: StepWatcher,
): AsyncGenerator<Effect[]> {
  const batches = replay(history, {
    watcher,
    stored: (file) => state.trainer.position<Place>(positionName(file)),
    parse: (input) => readFeatures(input, state.settings),
  });
  for await (const { batch, file, place } of batches) {
    const positions = positionsOf(file, place);
    yield await state.learn(batch.items, { lane: "backfill", positions });
  }
}
