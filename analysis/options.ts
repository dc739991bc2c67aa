import { METHODS } from "../services/classifier/options.js";

export const BATCH_METHODS = ["logistic", "svm"] as const;
export type BatchMethod = (typeof BATCH_METHODS)[number];

export const ALL_METHODS = [...METHODS, ...BATCH_METHODS] as const;
export type AnyMethod = (typeof ALL_METHODS)[number];

export function methodsNamed(names: readonly (AnyMethod | "all")[] = METHODS): AnyMethod[] {
  return [...new Set(names.flatMap((name) => (name === "all" ? ALL_METHODS : [name])))];
}

export function isBatchMethod(method: string): method is BatchMethod {
  return BATCH_METHODS.some((name) => name === method);
}

/** `words` are those of title and abstract, as one bag. `all` is every kind of feature. */
export const FEATURE_SETS = ["words", "all"] as const;
export type FeatureSet = (typeof FEATURE_SETS)[number];

export interface TermOptions {
  features?: FeatureSet;
  /** A file of words to leave out, besides the built-in ones. */
  stopWords?: string;
}

export const DEFAULT_SPLIT = 0.6;

export interface SplitOptions {
  /** Without papers to test on, the share to learn from. */
  split: number;
}

export const WEIGHTINGS = ["tf", "tfidf"] as const;
export type Weighting = (typeof WEIGHTINGS)[number];

export interface BatchOptions {
  method: BatchMethod;
  weighting: Weighting;
  /** How many terms to keep, by chi-square. Null keeps all. */
  select: number | null;
  /** Terms in fewer training papers are dropped. */
  minDf: number;
  /** C, the weight of the loss against the penalty: smaller regularises more. */
  cost: number;
  /** Gives each label the same total weight, however few papers it has. */
  balance: boolean;
  /** The most passes over the papers. */
  iterations: number;
}

export const DEFAULT_COSTS: Record<BatchMethod, number> = { logistic: 10, svm: 0.3 };

export function batchOptions(method: BatchMethod, given: Partial<BatchOptions> = {}): BatchOptions {
  return {
    method,
    weighting: given.weighting ?? "tfidf",
    select: given.select ?? null,
    minDf: given.minDf ?? 1,
    cost: given.cost ?? DEFAULT_COSTS[method],
    balance: given.balance ?? false,
    iterations: given.iterations ?? 100,
  };
}

/** The flags that ask `evaluate` for these options, without those that keep their default. */
export function asFlags(options: BatchOptions): string {
  const { method, weighting, select, minDf, cost, balance, iterations } = options;
  const usual = batchOptions(method);
  const flags = [
    `--method ${method} --weighting ${weighting} --cost ${cost}`,
    select !== usual.select && `--select ${select}`,
    minDf !== usual.minDf && `--min-df ${minDf}`,
    balance && "--balance",
    iterations !== usual.iterations && `--iterations ${iterations}`,
  ];
  return flags.filter(Boolean).join(" ");
}

export const TUNING_METRICS = ["accuracy", "macroF1", "weightedF1"] as const;
export type TuningMetric = (typeof TUNING_METRICS)[number];

export const TERM_RANKINGS = ["chi-square", "frequency"] as const;
export type TermRanking = (typeof TERM_RANKINGS)[number];

export const EXPORT_WEIGHTINGS = ["article", ...WEIGHTINGS] as const;
export type ExportWeighting = (typeof EXPORT_WEIGHTINGS)[number];

/** Readers of LIBSVM hold an index in a signed 32-bit integer, and a dense weight for each. */
export const EXPORT_BITS = { usual: 20, most: 30 } as const;
