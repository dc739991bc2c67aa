export const METHODS = ["blend", "paper", "bayes"] as const;
export type Method = (typeof METHODS)[number];

export const DEFAULT_TOP = 3;

export interface ClassifyOptions {
  /** Default `blend`. */
  method?: Method;
  /** How many labels an event names, the best included. Default 3. */
  top?: number;
  /** Below this confidence a paper gets no label. */
  minConfidence?: number;
  /** Adds `score` and `evidence` to each event. */
  explain?: boolean;
}
