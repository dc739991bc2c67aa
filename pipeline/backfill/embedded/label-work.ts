import { Classifier } from "../../../services/classifier/classifier.js";
import type { ClassifyOptions } from "../../../services/classifier/options.js";
import { Featurizer } from "../../../services/ingest/features/featurizer.js";
import type { Chunk } from "../../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../../services/ingest/input/options.js";
import type { Model } from "../../../shared/model.js";
import { type Answer, type AnswerSetup, answer } from "../../reading/answers.js";
import { type Batch, toBatch } from "../../reading/batch.js";
import { toRecord, withTaxonomy } from "../../reading/features.js";
import { type Input, mapChunks } from "../../reading/input.js";

/** As `classifyInput`, but a paper that came with a label is skipped before it costs anything. */
export function classifyUnlabelled(
  input: Input,
  model: Model,
  options: ClassifyOptions,
): AsyncGenerator<Batch<Answer>> {
  const read = withTaxonomy(input.read, model.settings);
  const { counts, ...rest } = model;
  return mapChunks(
    { ...input, read },
    {
      here: labelWork(model, read, options),
      script: "dist/pipeline/backfill/embedded/label-thread.js",
      setup: (): AnswerSetup => ({ model: rest, counts: counts.share(), read, options }),
    },
  );
}

export function labelWork(model: Model, read: ReadOptions, options: ClassifyOptions) {
  const featurizer = new Featurizer(model.settings);
  const classifier = new Classifier(model, options);
  return (chunk: Chunk): Batch<Answer> => {
    const batch = toBatch(chunk, read, (record) =>
      record.type === "paper" && record.paper.labels?.length
        ? undefined
        : answer(classifier, toRecord(record, featurizer, options.explain)),
    );
    const items = batch.items.filter((item) => item !== undefined);
    const labelled = batch.items.length - items.length;
    if (labelled > 0) batch.skipped["has a label"] = labelled;
    return { ...batch, items };
  };
}
