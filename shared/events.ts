export interface Alternative {
  label: string;
  confidence: number;
}

export interface Evidence {
  /** A feature kind, `meaning` for a word's meaning, `path` for what its ancestors lend, or `prior` for what the label scores before any feature is seen. */
  kind: string;
  text: string;
  weight: number;
}

export type NoLabelReason = "no-model" | "no-known-features" | "low-confidence";

export interface LabelEvent {
  type: "label";
  id: string;
  /** Null when there is no answer; `reason` then says why. */
  label: string | null;
  confidence: number;
  alternatives: Alternative[];
  reason?: NoLabelReason;
  /** The label that came with the paper. */
  given?: string;
  /** The model version that scored the paper. */
  model: string;
  /** With `multiLabel`: the set to assign, best first. Each confidence is a chance of its own. */
  labels?: Alternative[];
  /** With `multiLabel`: all the labels that came with the paper. */
  givenLabels?: string[];
  /** Where the label is a path: its ancestors, broadest first. */
  path?: Alternative[];
  /** With `explain`: the best label's score, which the weights of `evidence` add up to. */
  score?: number;
  evidence?: Evidence[];
}

export interface ClusterEvent {
  type: "cluster";
  id: string;
  /** The title's dominant reference vector. */
  group: string;
  topic: string;
  words: string[];
}

export interface RetractionEvent {
  type: "retraction";
  id: string;
}
