import { Classifier } from "../services/classifier/classifier.js";
import type { LabelEvent } from "../shared/events.js";
import type { Counts } from "../shared/model/counts/counts.js";
import { encodeModel } from "../shared/model/model-file.js";
import type { FeatureSettings } from "../shared/settings.js";
import { BatchClassifier } from "./batch/classifier.js";
import { fitBatchModel } from "./batch/model.js";
import { encodeBatchModel } from "./batch/model-file.js";
import { countPapers, learnInMemory } from "./corpus.js";
import type { Prediction } from "./metrics.js";
import { type AnyMethod, type BatchOptions, batchOptions, isBatchMethod } from "./options.js";
import type { CorpusPaper } from "./papers.js";
import { type TermTable, tabulate } from "./vectors/term-table.js";
import type { TermSettings } from "./vectors/terms.js";

export interface LearnOptions {
  settings: FeatureSettings;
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
    const { settings, termSettings, batch } = this.#options;
    if (isBatchMethod(method)) {
      this.#table ??= tabulate(this.#papers);
      const options = batchOptions(method, batch);
      const model = fitBatchModel(this.#table, termSettings!, options, calibrated);
      return {
        predict: predictor(new BatchClassifier(model, { top: 1 })),
        encode: () => encodeBatchModel(model),
        options: { ...options, terms: model.vocabulary.kinds.length, converged: model.converged },
      };
    }
    this.#counts ??= countPapers(this.#papers, settings);
    const counts = this.#counts;
    const fitted = () => learnInMemory(this.#papers, settings, counts);
    // The fit is the slow part, and only the blend and a model file need it.
    const model = method === "blend" ? fitted() : learnInMemory([], settings, counts);
    return {
      predict: predictor(new Classifier(model, { method, top: 1 })),
      encode: () => encodeModel({ model: method === "blend" ? model : fitted(), method }),
    };
  }
}

function predictor(classifier: { classify(paper: CorpusPaper): LabelEvent }): Learned["predict"] {
  return (papers) =>
    papers.map((paper) => {
      const { label, confidence } = classifier.classify(paper);
      return { given: paper.labels, label, confidence };
    });
}
