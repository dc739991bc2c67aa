import { classifyInput } from "../pipeline/engine/answers.js";
import { markInLedger, markOnRoll, withLedger } from "../pipeline/engine/learned.js";
import { isBatchModel } from "../pipeline/engine/models.js";
import { labelsOf } from "../pipeline/engine/start.js";
import type { Answer, Batch } from "../pipeline/reading/batch.js";
import { withTaxonomy } from "../pipeline/reading/features.js";
import type { Input } from "../pipeline/reading/input.js";
import { readAs } from "../pipeline/reading/reader.js";
import type { ClassifyOptions } from "../services/classifier/options.js";
import { PapersortError } from "../shared/errors.js";
import { readWholeFile } from "../shared/files.js";
import type { KafkaOptions } from "../shared/kafka/deployment/options.js";
import type { Model } from "../shared/model/model.js";
import type { Roll } from "../shared/model/roll.js";
import { reconcileSettings } from "../shared/settings.js";
import {
  classifyOptions,
  type OutputFlags,
  type ReadingFlags,
  requestedSettings,
} from "./flags.js";
import { type ModelFlags, openLabeller } from "./model-source.js";
import { answerWriter } from "./output/answers.js";

export type ClassifyFlags = ModelFlags &
  ReadingFlags &
  ClassifyOptions &
  OutputFlags & { title?: string };

interface Chosen {
  classify(input: Input): AsyncIterable<Batch<Answer>>;
  /** A batch method has none. */
  model?: Model;
  roll?: Roll;
}

/** The `classify` command. */
export async function classifyAndPrint(
  files: string[],
  flags: ClassifyFlags,
  isStateNamed: boolean,
  kafka?: KafkaOptions,
): Promise<void> {
  const { classify, model, roll } =
    flags.model !== undefined && (await isBatchModel(flags.model))
      ? await byBatchModel(flags.model, flags)
      : await byCounts(flags, isStateNamed, kafka);
  const write = await answerWriter(flags, { model });
  if (flags.title !== undefined) {
    const records = [{ title: flags.title }];
    for await (const batch of classify({
      paths: [],
      records,
      read: { idPrefix: flags.idPrefix },
    })) {
      const reason = batch.rejects[0]?.reason ?? Object.keys(batch.skipped)[0];
      if (reason) throw new PapersortError("input", `Cannot classify this title: ${reason}.`);
      await write(batch.items);
    }
    return;
  }
  const { withReporter } = await import("./reporter.js");
  // Only the summary needs to know which papers the state has learned.
  const state = kafka || flags.model !== undefined || flags.quiet ? undefined : flags.state;
  await withLedger(state, (lookUp) =>
    withReporter(files, flags, async (reporter) => {
      reporter.mayCountLearned =
        !roll && (model?.from !== undefined || (!lookUp && model?.counts.papers !== 0));
      reporter.modelLabels = model && new Set(labelsOf(model).map(({ key }) => key));
      for await (const batch of classify(reporter.input)) {
        markOnRoll(batch.items, roll);
        if (lookUp) await markInLedger(batch.items, lookUp);
        await write(batch.items);
        reporter.addAnswers(batch.items);
        reporter.addBatch(batch);
      }
    }),
  );
}

async function byCounts(
  flags: ClassifyFlags,
  isStateNamed: boolean,
  kafka?: KafkaOptions,
): Promise<Chosen> {
  const labeller = await openLabeller(flags, isStateNamed, kafka);
  const { model } = labeller;
  return {
    classify: (input) => classifyInput(input, model, labeller.options()),
    model,
    roll: model.roll,
  };
}

async function byBatchModel(path: string, flags: ClassifyFlags): Promise<Chosen> {
  const { BATCH_ANSWERS } = await import("../analysis/batch/answers.js");
  const { decodeBatchModel } = await import("../analysis/batch/model-file.js");
  const model = decodeBatchModel(await readWholeFile(path), path);
  const { settings } = model.termSettings;
  reconcileSettings(settings, requestedSettings(flags), `The model ${path}`);
  if (flags.method !== undefined) {
    throw new PapersortError(
      "usage",
      `${path} holds the weights of ${model.options.method} and no counts for ${flags.method}; leave --method out.`,
    );
  }
  if ((flags.labels ?? flags.from) !== undefined) {
    throw new PapersortError(
      "usage",
      `${path} is a ${model.options.method} model, whose labels are fixed; leave --labels and --from out.`,
    );
  }
  const setup = { model, options: classifyOptions(flags) };
  return {
    classify: (input) =>
      readAs({ ...input, read: withTaxonomy(input.read, settings) }, BATCH_ANSWERS, setup),
    roll: model.roll,
  };
}
