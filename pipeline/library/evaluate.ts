import { z } from "zod";
import type { Evaluation } from "../../analysis/evaluate.js";
import type { EvaluateTask } from "../../analysis/evaluate-thread.js";
import {
  ALL_METHODS,
  type AnyMethod,
  type BatchOptions,
  DEFAULT_SPLIT,
  FEATURE_SETS,
  isBatchMethod,
  methodsNamed,
  type SplitOptions,
  type TermOptions,
  WEIGHTINGS,
} from "../../analysis/options.js";
import { option, PapersortError } from "../../shared/errors.js";
import type { RequestedSettings } from "../../shared/settings.js";
import { WorkerPool } from "../../shared/worker-pool.js";
import {
  checkOptions,
  type GivenStart,
  readStart,
  requestedSettingsSchema,
  type ShapeOf,
  startOptionsSchema,
} from "./options.js";
import {
  rejectReporter,
  type Source,
  type SourceOptions,
  sourceOptionsSchema,
  toInput,
} from "./source.js";

type BatchChoices = Partial<Omit<BatchOptions, "method">>;

export interface EvaluateOptions
  extends SourceOptions,
    RequestedSettings,
    GivenStart,
    Partial<SplitOptions>,
    TermOptions,
    BatchChoices {
  /** The papers to test on, in place of a `split`. */
  test?: Source;
  /** Default: `blend`, `paper` and `bayes`. */
  method?: AnyMethod | "all" | AnyMethod[];
  minConfidence?: number;
}

const count = z.int().min(1).optional();

const batchShape = {
  weighting: z.enum(WEIGHTINGS).optional(),
  select: count.nullable(),
  minDf: count,
  cost: z.number().min(1e-6).max(1e6).optional(),
  balance: z.boolean().optional(),
  iterations: count,
} satisfies ShapeOf<BatchChoices>;

const evaluateOptionsSchema = sourceOptionsSchema.extend({
  ...requestedSettingsSchema.shape,
  ...startOptionsSchema.shape,
  ...batchShape,
  test: z.unknown().optional(),
  split: z.number().min(0.01).max(0.99).optional(),
  method: z
    .union([z.enum([...ALL_METHODS, "all"]), z.array(z.enum(ALL_METHODS)).min(1)])
    .optional(),
  minConfidence: z.number().min(0).max(1).optional(),
  features: z.enum(FEATURE_SETS).optional(),
  stopWords: z.string().min(1).optional(),
});

/** Learns and tests in memory, in a thread, and gives what `evaluate --json` prints. */
export async function evaluate(source: Source, options: EvaluateOptions = {}): Promise<Evaluation> {
  const checked = checkOptions(evaluateOptionsSchema, options, "evaluate");
  const { method, test, split = DEFAULT_SPLIT, minConfidence } = checked;
  if (test !== undefined && checked.split !== undefined) {
    throw new PapersortError("usage", `Give ${option("test")} or ${option("split")}, not both.`);
  }
  const { readLabelled } = await import("../../analysis/corpus.js");
  const { modelSetupOf, termSettingsOf, trainAndTest } = await import("../../analysis/setup.js");
  const methods = methodsNamed(typeof method === "string" ? [method] : method);
  const { settings, start } = await modelSetupOf(checked, await readStart(checked));
  const terms = methods.some(isBatchMethod) ? await termSettingsOf(checked, settings) : undefined;
  const forms = { features: !methods.every(isBatchMethod), terms };

  const report = rejectReporter(checked);
  const corpora = [];
  for (const each of test === undefined ? [source] : [source, test]) {
    corpora.push(await readLabelled(toInput(each, checked, "evaluate"), settings, report, forms));
  }
  const batch = z.object(batchShape).parse(checked);
  const task = {
    ...trainAndTest(corpora, { split }),
    options: {
      settings,
      start,
      termSettings: terms,
      batch,
      methods: method && methods,
      minConfidence,
    },
  };
  const thread = new WorkerPool<EvaluateTask, Evaluation>(
    "dist/analysis/evaluate-thread.js",
    1,
    undefined,
  );
  return thread.run(task).finally(() => thread.close());
}
