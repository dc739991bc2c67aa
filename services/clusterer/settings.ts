export const PRESETS = ["topics", "paper"] as const;
export type Preset = (typeof PRESETS)[number];

export const WEIGHTINGS = ["tfidf", "tpidf"] as const;
export type Weighting = (typeof WEIGHTINGS)[number];

export interface ClusterSettings {
  preset: Preset;
  /** The longest projection vector, and the exponent of its score. */
  k: number;
  /** Flattens the effect of a word's position under `tpidf`. */
  alpha: number;
  weighting: Weighting;
  /** `paper`: the cosine T at which a title stays in its group and two groups merge. */
  threshold: number;
  /** `topics`: the word smoothing b. Smaller gives finer topics. */
  granularity: number;
  /** `topics`: how many topics to make. */
  topics: number | "auto";
  seed: number;
}

const COMMON = { alpha: 0.5, threshold: 0.7, granularity: 0.1, topics: "auto", seed: 1 } as const;

export const PRESET_SETTINGS: Readonly<Record<Preset, ClusterSettings>> = {
  topics: { ...COMMON, preset: "topics", k: 2, weighting: "tfidf" },
  paper: { ...COMMON, preset: "paper", k: 5, weighting: "tpidf" },
};

/** Topics are fitted on at most this many titles, and the others are placed. */
export const DEFAULT_SAMPLE = 500_000;

/** The most topics that can be asked for. Among more, a title tries only those that share a word. */
export const MOST_TOPICS = 1000;

/** Projection vectors are drawn from a title's first distinct words. */
export const MAX_PROJECTED_WORDS = 64;

/** A stream's preset is always `topics`. */
export interface StreamSettings extends Omit<ClusterSettings, "preset" | "threshold"> {
  sample: number;
}

const { k, alpha, weighting, granularity, topics, seed } = PRESET_SETTINGS.topics;

export const STREAM_SETTINGS: Readonly<StreamSettings> = {
  k,
  alpha,
  weighting,
  granularity,
  topics,
  seed,
  sample: DEFAULT_SAMPLE,
};

/** `defaults`, with each value that `chosen` gives in its place. */
export function withChoices<T extends object>(
  defaults: Readonly<T>,
  chosen: NoInfer<Partial<T>>,
): T {
  const merged: T = { ...defaults };
  for (const name of Object.keys(defaults) as (keyof T)[]) {
    merged[name] = chosen[name] ?? defaults[name];
  }
  return merged;
}
