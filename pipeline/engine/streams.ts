import { CHANGING, type Effect } from "../../services/trainer/learning.js";
import type { FeatureRecord } from "../../shared/features.js";
import { inBatches } from "../../shared/in-batches.js";
import type { Answer, Batch, BatchReport } from "../reading/batch.js";
import { readFeatures } from "../reading/features.js";
import type { Input } from "../reading/input.js";
import type { Engine } from "./engine.js";
import { freshnessAfterFile } from "./refit-policy.js";

/** Larger commits are cheaper, since their papers share more features. */
const CHUNKS_PER_COMMIT = { size: 6, lingerMs: 250 };

/** Learns the input, and tells of each commit. */
export async function* learnInput(
  engine: Engine,
  input: Input,
): AsyncGenerator<{ batches: BatchReport[]; effects: Effect[] }> {
  const chunks = readFeatures(input, engine.state.settings);
  for await (const batches of inBatches(chunks, input.records ? { size: 1 } : CHUNKS_PER_COMMIT)) {
    const records = ([] as FeatureRecord[]).concat(...batches.map((batch) => batch.items));
    yield { batches, effects: await engine.learn(records) };
  }
}

/** Labels, learns and clusters the input. `effects` are those of labelled papers and retractions. */
export async function* processInput(
  engine: Engine,
  input: Input,
): AsyncGenerator<Batch<Answer> & { effects: Effect[] }> {
  const { state, labeller } = engine;
  await engine.refresh("exact");
  let changes = 0;
  for await (const batch of readFeatures(input, state.settings, labeller.options().explain)) {
    const { answers, effects } = await engine.process(batch.items);
    changes += effects.filter((effect) => CHANGING.has(effect)).length;
    yield { ...batch, items: answers, effects: effects.filter((each) => each !== "unlabelled") };
    if (!batch.endsSource) continue;
    await engine.refresh(freshnessAfterFile(changes, state.inertia));
    changes = 0;
  }
}
