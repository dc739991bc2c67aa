import { Classifier } from "../services/classifier/classifier.js";
import type { LabelEvent } from "../shared/events.js";
import { BUILT_IN_WEIGHTS } from "../shared/model/blend/built-in.js";
import { carriedSample } from "../shared/model/carried-sample.js";
import type { Counts } from "../shared/model/counts/counts.js";
import { createModel } from "../shared/model/model.js";
import { encodeModel } from "../shared/model/model-file.js";
import { entryOf, rollOf } from "../shared/model/roll.js";
import type { FeatureSettings } from "../shared/settings.js";
import { BatchClassifier } from "./batch/classifier.js";
import { fitBatchModel } from "./batch/model.js";
import { encodeBatchModel } from "./batch/model-file.js";
import { countPapers, learnInMemory, type Start, sampleOf } from "./corpus.js";
import { type Prediction, RANKS_SCORED } from "./metrics.js";
import { type AnyMethod, type BatchOptions, batchOptions, isBatchMethod } from "./options.js";
import type { CorpusPaper } from "./papers.js";
import { type TermTable, tabulate } from "./vectors/term-table.js";
import type { TermSettings } from "./vectors/terms.js";

export interface LearnOptions {
  settings: FeatureSettings;
  /** The batch methods learn from the papers alone. */
  start?: Start;
  /** The batch methods need this, and papers that were read with it. */
  termSettings?: TermSettings;
  batch?: Partial<BatchOptions>;
}

/** A model of any method. */
export interface Learned {
  predict(papers: readonly CorpusPaper[]): Prediction[];
  /** The bytes of its model file. */
  encode(): Uint8Array;
  /** Only for batch methods. */
  options?: BatchOptions & { terms: number; converged: boolean };
}

/** Learns one set of papers by any method. What the methods have in common is built once. */
export class Learner {
  readonly #papers: readonly CorpusPaper[];
  readonly #options: LearnOptions;
  #counts: Counts | undefined;
  #table: TermTable | undefined;

  constructor(papers: readonly CorpusPaper[], options: LearnOptions) {
    this.#papers = papers;
    this.#options = options;
  }

  /** Without `calibrated`, only the labels of the predictions can be relied on. */
  learn(method: AnyMethod, calibrated = true): Learned {
    const { settings, start, termSettings, batch } = this.#options;
    const top = settings.multiLabel ? RANKS_SCORED : 1;
    if (isBatchMethod(method)) {
      this.#table ??= tabulate(this.#papers);
      const options = batchOptions(method, batch);
      const model = fitBatchModel(this.#table, termSettings!, options, calibrated);
      return {
        predict: predictor(new BatchClassifier(model, { top }), settings),
        encode: () => encodeBatchModel({ ...model, roll: rollOf(this.#papers.map(entryOf)) }),
        options: { ...options, terms: model.vocabulary.kinds.length, converged: model.converged },
      };
    }
    this.#counts ??= countPapers(this.#papers, settings, start);
    const counts = this.#counts;
    const fitted = () => learnInMemory(this.#papers, settings, start, counts);
    // The fit is the slow part, and only the blend and a model file need it.
    const model = method === "blend" ? fitted() : createModel(counts, BUILT_IN_WEIGHTS, settings);
    return {
      predict: predictor(new Classifier(model, { method, top }), settings),
      encode: () => {
        const own = sampleOf(this.#papers, settings);
        const sample = carriedSample(counts, own, start?.pretrained?.sample);
        const roll = rollOf(this.#papers.map(entryOf), start?.pretrained?.roll);
        return encodeModel({
          model: { ...(method === "blend" ? model : fitted()), roll },
          method,
          sample,
        });
      },
    };
  }
}

function predictor(
  classifier: { classify(paper: CorpusPaper): LabelEvent },
  { multiLabel }: FeatureSettings,
): Learned["predict"] {
  return (papers) =>
    papers.map((paper) => {
      const { label, confidence, alternatives, labels, path } = classifier.classify(paper);
      const prediction = { given: paper.labels, label, confidence, ...(path && { path }) };
      if (!multiLabel) return prediction;
      const best = label === null ? [] : [{ label, confidence }];
      const ranking = [...best, ...alternatives].map((each) => each.label);
      // A batch method gives no set, and so assigns its best label alone.
      return { ...prediction, ranking, set: labels ?? best };
    });
}
