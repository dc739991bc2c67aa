import type { Answer } from "../../pipeline/reading/batch.js";
import type { Conversion } from "../../pipeline/reading/reader.js";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import { TermExtractor } from "../vectors/terms.js";
import { BatchClassifier } from "./classifier.js";
import type { BatchModel } from "./model.js";

/** Labels records with a batch model. */
export const BATCH_ANSWERS: Conversion<{ model: BatchModel; options: ClassifyOptions }, Answer> = {
  script: "dist/analysis/batch/answers-thread.js",
  prepare({ model, options }) {
    const extractor = new TermExtractor(model.termSettings);
    const classifier = new BatchClassifier(model, options);
    return (record) => {
      if (record.type === "retraction") return { event: record, title: "" };
      const { id, labels = [], title = "" } = record.paper;
      const texts = options.explain ? [] : undefined;
      const terms = extractor.extract(record.paper, texts);
      return { event: classifier.classify({ id, labels, terms }, texts), title };
    };
  },
};
