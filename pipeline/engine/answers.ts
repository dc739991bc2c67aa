import type { ClassifyOptions } from "../../services/classifier/options.js";
import { Counts, type SharedCounts } from "../../shared/model/counts/counts.js";
import type { Model } from "../../shared/model/model.js";
import type { Answer, Batch } from "../reading/batch.js";
import { FEATURES, withTaxonomy } from "../reading/features.js";
import type { Input } from "../reading/input.js";
import { ANSWERS_THREAD, defaultJobs } from "../reading/jobs.js";
import { type Packed, packAnswers, unpackAnswers } from "../reading/packing.js";
import { type Conversion, readAs } from "../reading/reader.js";
import { Labeller } from "./labeller.js";
import { labelsOf } from "./start.js";

const FEW_LABELS = 10;

export interface AnswerOptions extends ClassifyOptions {
  /** Skips papers that came with a label, before they cost anything. */
  skipLabelled?: boolean;
}

export interface AnswersSetup extends Omit<Model, "counts"> {
  counts: Counts | SharedCounts;
  options: AnswerOptions;
}

export const ANSWERS: Conversion<AnswersSetup, Answer, Packed<Answer>> = {
  script: ANSWERS_THREAD,
  prepare({ counts, options, ...rest }) {
    const model = { ...rest, counts: counts instanceof Counts ? counts : new Counts(counts) };
    const labeller = new Labeller(undefined, options).follow(() => model);
    return (record) =>
      options.skipLabelled && record.type === "paper" && record.paper.labels?.length
        ? "already labelled"
        : labeller.answer(labeller.features(record));
  },
  onlyFeatures: ({ settings, options }) =>
    options.explain || options.skipLabelled ? undefined : settings,
  share: (setup) => ({ ...setup, counts: (setup.counts as Counts).share() }),
  packing: { pack: packAnswers, unpack: unpackAnswers },
};

/** Labels the input in order with one model, which must not change meanwhile. */
export function classifyInput(
  input: Input,
  model: Model,
  options: AnswerOptions,
): AsyncGenerator<Batch<Answer>> {
  const reading = { ...input, read: withTaxonomy(input.read, model.settings) };
  const hasOneWorker = (input.jobs ?? defaultJobs()) === 2;
  if (hasOneWorker && isBalanced(model) && !options.skipLabelled && !options.explain) {
    return scoreHere(reading, model, options);
  }
  return readAs(reading, ANSWERS, { ...model, options });
}

/** Whether papers like the model's take as long to read as to score: they have abstracts, and few labels. */
function isBalanced(model: Model): boolean {
  const { meaning } = model.weights;
  return meaning?.abstractWords !== undefined && labelsOf(model).length <= FEW_LABELS;
}

/** The worker only reads. Each thread then compiles and caches for one step, which saves a sixth of the CPU. */
async function* scoreHere(input: Input, model: Model, options: ClassifyOptions) {
  const labeller = new Labeller(undefined, options).follow(() => model);
  const setup = { settings: model.settings, withTexts: false };
  for await (const batch of readAs(input, { ...FEATURES, script: ANSWERS_THREAD }, setup)) {
    yield { ...batch, items: batch.items.map((record) => labeller.answer(record)) };
  }
}
