import { Classifier } from "../../services/classifier/classifier.js";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import type { Effect } from "../../services/trainer/learning.js";
import type { FeatureRecord } from "../../shared/features.js";
import { type Answer, answer } from "../reading/answers.js";
import type { Batch } from "../reading/batch.js";
import { readFeatures } from "../reading/features.js";
import type { Input } from "../reading/input.js";
import type { State } from "./state.js";

export interface RunBatch extends Batch<Answer> {
  /** What learning did with each labelled paper and retraction. */
  effects: Effect[];
  records: FeatureRecord[];
}

const SNAPSHOT_GROWTH = 0.05;
const MOST_LESSONS_PER_SNAPSHOT = 500;
/** Weights drift slowly, and a fit costs as much as thousands of papers. */
const REFIT_GROWTH = 0.25;

/**
 * Labels each paper with the latest snapshot, then learns it. Snapshots are taken by the count of
 * records learned, never by time or chunk, so the same input always gives the same output.
 */
export async function* runPipeline(
  state: State,
  input: Input,
  options: ClassifyOptions,
): AsyncGenerator<RunBatch> {
  let classifier = new Classifier(await state.model(), options);
  let sinceSnapshot = 0;

  for await (const batch of readFeatures(input, state.settings, options.explain)) {
    const answers: Answer[] = [];
    const effects: Effect[][] = [];
    const lessons: FeatureRecord[] = [];
    for (const record of batch.items) {
      answers.push(answer(classifier, record));
      if (record.type === "paper" && record.labels.length === 0) continue;
      lessons.push(record);
      if (++sinceSnapshot < snapshotInterval(classifier.model.counts.papers)) continue;
      effects.push(await state.commit(lessons.splice(0)));
      classifier = new Classifier(await state.model(REFIT_GROWTH), options);
      sinceSnapshot = 0;
    }
    effects.push(await state.commit(lessons));
    yield { ...batch, items: answers, effects: effects.flat(), records: batch.items };

    if (batch.endsSource) {
      classifier = new Classifier(await state.model(), options);
      sinceSnapshot = 0;
    }
  }
}

function snapshotInterval(papers: number): number {
  return Math.min(Math.floor(papers * SNAPSHOT_GROWTH), MOST_LESSONS_PER_SNAPSHOT);
}
