import type { ClassifyOptions } from "../../services/classifier/options.js";
import { Counts, type SharedCounts } from "../../shared/model/counts/counts.js";
import type { Model } from "../../shared/model/model.js";
import type { Answer, Batch } from "../reading/batch.js";
import { readFeatures, withTaxonomy } from "../reading/features.js";
import type { Input } from "../reading/input.js";
import { ANSWERS_THREAD, splitsSteps } from "../reading/jobs.js";
import { type Packed, packAnswers, unpackAnswers } from "../reading/packing.js";
import { type Conversion, readAs } from "../reading/reader.js";
import { Labeller } from "./labeller.js";
import { labelsOf } from "./start.js";

/** With more, or with neighbours, scoring is most of the work, and one thread alone would fall behind. */
const FEW_LABELS = 40;

export interface AnswerOptions extends ClassifyOptions {
  /** Skips papers that came with a label, before they cost anything. */
  skipLabelled?: boolean;
}

interface Setup extends Omit<Model, "counts"> {
  counts: Counts | SharedCounts;
  options: AnswerOptions;
}

export const ANSWERS: Conversion<Setup, Answer, Packed<Answer>> = {
  script: ANSWERS_THREAD,
  prepare({ counts, options, ...rest }) {
    const model = { ...rest, counts: counts instanceof Counts ? counts : new Counts(counts) };
    const labeller = new Labeller(undefined, options).follow(() => model);
    return (record) =>
      options.skipLabelled && record.type === "paper" && record.paper.labels?.length
        ? "already labelled"
        : labeller.answer(labeller.features(record));
  },
  share: (setup) => ({ ...setup, counts: (setup.counts as Counts).share() }),
  packing: { pack: packAnswers, unpack: unpackAnswers },
};

/** Labels the input in order with one model, which must not change meanwhile. */
export function classifyInput(
  input: Input,
  model: Model,
  options: AnswerOptions,
): AsyncGenerator<Batch<Answer>> {
  const isLight = labelsOf(model).length <= FEW_LABELS && !model.weights.meaning?.neighbours;
  if (isLight && splitsSteps(input.jobs) && !options.skipLabelled && !options.explain) {
    return scoreHere(input, model, options);
  }
  const read = withTaxonomy(input.read, model.settings);
  return readAs({ ...input, read }, ANSWERS, { ...model, options });
}

async function* scoreHere(input: Input, model: Model, options: ClassifyOptions) {
  const labeller = new Labeller(undefined, options).follow(() => model);
  for await (const batch of readFeatures(input, model.settings)) {
    yield { ...batch, items: batch.items.map((record) => labeller.answer(record)) };
  }
}
