import type { ClassifyOptions } from "../../services/classifier/options.js";
import type { LabelEvent, RetractionEvent } from "../../shared/events.js";
import type { Status } from "../../shared/model/model.js";
import type { Paper } from "../../shared/paper.js";
import type { ClusterStatus } from "../clusters/status.js";
import type { StateOptions } from "../engine/options.js";
import type { Renamed } from "../engine/rename.js";
import type { AnnotateOptions, AnnotateResult } from "./annotate.js";
import type { BackfillResult, ReplayOptions } from "./backfill.js";
import type { GivenStart } from "./options.js";
import type { Papers, Source, SourceOptions } from "./source.js";
import type { ReadResult } from "./tally.js";

/** `state` is `.papersort` by default. */
export interface OpenOptions extends Partial<Omit<StateOptions, "labels">>, GivenStart {
  /** A frozen view for classifying, which may be opened while another process learns. */
  readOnly?: boolean;
  /** Answers with this file, or the starter `fields` or `disciplines`. Alone, it cannot learn. */
  model?: string;
}

export interface LearnResult extends ReadResult {
  /** Papers with a label, repeats and replacements included. */
  learned: number;
  replaced: number;
  retracted: number;
}

/** The taxonomy is the model's. */
export interface ClassifyAllOptions extends ClassifyOptions, Omit<SourceOptions, "taxonomy"> {}

export interface BackfillOptions extends ReplayOptions, ClassifyOptions {
  /** Gets the label step's events in order, and must not wait for a write of this sorter. */
  onEvent?: (event: LabelEvent | RetractionEvent) => unknown;
}

export interface Sorter {
  /** Learns, corrects and retracts. Bad records are reported in the result, and the rest go on. */
  learn(papers: Papers): Promise<LearnResult>;
  classify(paper: Paper, options?: ClassifyOptions): Promise<LabelEvent>;
  /** An event for each paper and retraction, in order. It learns nothing. */
  classifyAll(
    source: Source,
    options?: ClassifyAllOptions,
  ): AsyncGenerator<LabelEvent | RetractionEvent>;
  /** Gives a file back as it is, with each paper's label added. It learns nothing. */
  annotate(file: string, options?: AnnotateOptions): Promise<AnnotateResult>;
  /** Renames a label, or merges it into one that exists, as if it had been learned so. */
  rename(old: string, name: string): Promise<Renamed>;
  /** Retracts papers, and gives how many of them had been learned. */
  forget(ids: string | Iterable<string>): Promise<number>;
  /** Learns the labelled papers of files as history and, with `onEvent`, labels the others. */
  backfill(files: string | readonly string[], options?: BackfillOptions): Promise<BackfillResult>;
  status(): Promise<Status & ClusterStatus>;
  /** Waits for the calls under way, and releases the folder. */
  close(): Promise<void>;
}
