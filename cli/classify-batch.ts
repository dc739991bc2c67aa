import { batchAnswerer, classifyWithBatchModel } from "../analysis/batch/answers.js";
import { decodeBatchModel } from "../analysis/batch/model-file.js";
import type { ClassifyOptions } from "../services/classifier/options.js";
import { readRecord } from "../services/ingest/formats/record.js";
import { PapersortError } from "../shared/errors.js";
import { readWholeFile } from "../shared/files.js";
import { reconcileSettings } from "../shared/settings.js";
import {
  classifyOptions,
  type OutputFlags,
  type ReadingFlags,
  requestedSettings,
  type SettingsFlags,
} from "./flags.js";
import { answerWriter } from "./output/answers.js";
import { withReporter } from "./reporter.js";

type Flags = SettingsFlags & ReadingFlags & ClassifyOptions & OutputFlags & { title?: string };

/** `classify`, when `--model` names a `logistic` or `svm` model. */
export async function classifyByBatchModel(path: string, files: string[], flags: Flags) {
  const model = decodeBatchModel(await readWholeFile(path), path);
  reconcileSettings(model.termSettings.settings, requestedSettings(flags), `The model ${path}`);
  if (flags.method !== undefined) {
    throw new PapersortError(
      "usage",
      `${path} holds the weights of ${model.options.method} and no counts for ${flags.method}; leave --method out.`,
    );
  }
  const options = classifyOptions(flags);
  const write = await answerWriter(flags);
  if (flags.title === undefined) {
    return withReporter(files, flags, async (reporter) => {
      for await (const batch of classifyWithBatchModel(reporter.input, model, options)) {
        reporter.addAnswers(batch.items);
        await write(batch.items);
        reporter.addBatch(batch);
      }
    });
  }
  const record = readRecord({ title: flags.title }, { idPrefix: flags.idPrefix });
  if ("reason" in record) {
    throw new PapersortError("input", `Cannot classify this title: ${record.reason}.`);
  }
  await write([batchAnswerer(model, options)(record)]);
}
