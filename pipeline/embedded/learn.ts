import type { Effect } from "../../services/trainer/learning.js";
import type { FeatureRecord } from "../../shared/features.js";
import { inBatches } from "../../shared/in-batches.js";
import type { BatchReport } from "../reading/batch.js";
import { readFeatures } from "../reading/features.js";
import type { Input } from "../reading/input.js";
import type { State } from "./state.js";

/** Larger commits are cheaper, since their papers share more features. */
const CHUNKS_PER_COMMIT = { size: 6, lingerMs: 250 };

/** Learns the input, and tells of each commit. */
export async function* learnInput(
  state: State,
  input: Input,
): AsyncGenerator<{ batches: BatchReport[]; effects: Effect[] }> {
  for await (const batches of inBatches(readFeatures(input, state.settings), CHUNKS_PER_COMMIT)) {
    const records = ([] as FeatureRecord[]).concat(...batches.map((batch) => batch.items));
    yield { batches, effects: await learnLive(state, records) };
  }
}

/** Learns records. Retractions also reach the state's topics, if it has any. */
export async function learnLive(state: State, records: FeatureRecord[]): Promise<Effect[]> {
  const effects = await state.learn(records);
  const retracted = records.filter(({ type }) => type === "retraction").map(({ id }) => id);
  if (retracted.length > 0) {
    const { forgetTitles } = await import("../clusters/embedded.js");
    await forgetTitles(state.folder, retracted);
  }
  return effects;
}
