import { Classifier } from "../../services/classifier/classifier.js";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import { Featurizer } from "../../services/ingest/features/featurizer.js";
import { readRecord } from "../../services/ingest/formats/record.js";
import type { Chunk } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { PapersortError } from "../../shared/errors.js";
import type { LabelEvent, RetractionEvent } from "../../shared/events.js";
import type { FeatureRecord } from "../../shared/features.js";
import type { SharedCounts } from "../../shared/model/counts/counts.js";
import type { Model } from "../../shared/model/model.js";
import { type Batch, type PackedBatch, toBatch } from "./batch.js";
import { toRecord, withTaxonomy } from "./features.js";
import { type Input, mapChunks } from "./input.js";
import { ANSWERS_THREAD } from "./jobs.js";
import { type Packed, unpackAnswers } from "./packing.js";

/** An event of the label stream, with the title for people to know the paper by. */
export interface Answer {
  event: LabelEvent | RetractionEvent;
  title: string;
}

export interface AnswerOptions extends ClassifyOptions {
  /** Skips papers that came with a label, before they cost anything. */
  skipLabelled?: boolean;
}

export interface AnswerSetup {
  model: Omit<Model, "counts">;
  counts: SharedCounts;
  read: ReadOptions;
  options: AnswerOptions;
}

/** Labels the input in order with one model, which must not change meanwhile. */
export function classifyInput(
  input: Input,
  model: Model,
  options: AnswerOptions,
): AsyncGenerator<Batch<Answer>> {
  const read = withTaxonomy(input.read, model.settings);
  const { counts, ...rest } = model;
  return mapChunks(
    { ...input, read },
    {
      here: answerWork(model, read, options),
      script: ANSWERS_THREAD,
      setup: (): AnswerSetup => ({ model: rest, counts: counts.share(), read, options }),
      unpack: (batch: PackedBatch<Packed<Answer>>) => ({
        ...batch,
        items: unpackAnswers(batch.items),
      }),
    },
  );
}

export function answerWork(model: Model, read: ReadOptions, options: AnswerOptions) {
  const featurizer = new Featurizer(model.settings);
  const classifier = new Classifier(model, options);
  return (chunk: Chunk): Batch<Answer> => {
    const batch = toBatch(chunk, read, (record) =>
      options.skipLabelled && record.type === "paper" && record.paper.labels?.length
        ? undefined
        : answer(classifier, toRecord(record, featurizer, options.explain)),
    );
    const items = batch.items.filter((item) => item !== undefined);
    const skipped = batch.items.length - items.length;
    if (skipped > 0) batch.skipped["already labelled"] = skipped;
    return { ...batch, items };
  };
}

export function answer(classifier: Classifier, record: FeatureRecord): Answer {
  return { event: classifier.answer(record), title: record.type === "paper" ? record.title : "" };
}

export function classifyTitle(
  title: string,
  read: ReadOptions,
  model: Model,
  options: ClassifyOptions,
): Answer {
  const outcome = readRecord({ title }, { idPrefix: read.idPrefix });
  if (outcome.type === "reject" || outcome.type === "skip") {
    throw new PapersortError("input", `Cannot classify this title: ${outcome.reason}.`);
  }
  const record = toRecord(outcome, new Featurizer(model.settings), options.explain);
  return answer(new Classifier(model, options), record);
}
