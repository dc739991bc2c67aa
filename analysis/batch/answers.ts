import type { Answer } from "../../pipeline/reading/answers.js";
import { type Accepted, type Batch, toBatch } from "../../pipeline/reading/batch.js";
import { withTaxonomy } from "../../pipeline/reading/features.js";
import { type Input, mapChunks } from "../../pipeline/reading/input.js";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import type { Chunk } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { TermExtractor } from "../vectors/terms.js";
import { BatchClassifier } from "./classifier.js";
import type { BatchModel } from "./model.js";

interface Setup {
  model: BatchModel;
  read: ReadOptions;
  options: ClassifyOptions;
}

/** Labels the input in order with a batch model. */
export function classifyWithBatchModel(
  input: Input,
  model: BatchModel,
  options: ClassifyOptions,
): AsyncGenerator<Batch<Answer>> {
  const read = withTaxonomy(input.read, model.termSettings.settings);
  const setup: Setup = { model, read, options };
  const script = "dist/analysis/batch/answers-thread.js";
  return mapChunks(
    { ...input, read },
    { here: batchAnswerWork(setup), script, setup: () => setup },
  );
}

export function batchAnswerWork({ model, read, options }: Setup) {
  const answer = batchAnswerer(model, options);
  return (chunk: Chunk) => toBatch(chunk, read, answer);
}

export function batchAnswerer(model: BatchModel, options: ClassifyOptions) {
  const extractor = new TermExtractor(model.termSettings);
  const classifier = new BatchClassifier(model, options);
  return (record: Accepted): Answer => {
    if (record.type === "retraction") return { event: record, title: "" };
    const { id, labels = [], title = "" } = record.paper;
    const texts = options.explain ? [] : undefined;
    const terms = extractor.extract(record.paper, texts);
    return { event: classifier.classify({ id, labels, terms }, texts), title };
  };
}
