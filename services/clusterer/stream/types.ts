import type { ClusterEvent, RetractionEvent } from "../../../shared/events.js";
import type { StreamSettings } from "../settings.js";

export type Lane = "live" | "backfill";

/** The part of ingest's records that the clusterer reads. */
export type TitleRecord =
  | {
      type: "paper";
      id: string;
      title: string;
      /** When it arrived, in milliseconds. Without it, the order of the records tells. */
      time?: number;
    }
  | { type: "retraction"; id: string };

export interface LaneEvent {
  lane: Lane;
  event: ClusterEvent | RetractionEvent;
  title?: string;
}

export interface Placement {
  group: string;
  topic: number;
  /** A topic that no other title can join: this one has no words, or is outside the sample. */
  alone?: true;
}

/** What is held under an id. Without `title`, it marks a live retraction. */
export interface Entry {
  lane: Lane;
  title?: string;
  /** Absent while the title waits for a rebuild. */
  place?: Placement;
  /** Orders the papers that first came on the live lane. */
  arrival?: number;
}

export interface Topic {
  size: number;
  words: string[];
  /** From the last rebuild. A topic opened since has none. */
  name?: string;
  /** Its size when the words were chosen. */
  describedAt: number;
  /** Its number in the last rebuild. That settles ties alike whatever the topics' ids are. */
  rank?: number;
  centre?: { id: string; title: string };
}

/** All that the clusterer remembers beside its titles and their places. */
export interface Progress {
  settings: StreamSettings;
  /** Counts the commits. */
  commit: number;
  nextTopic: number;
  /** Titles whose id hash is below this are the sample. Only they are counted. */
  boundary: number;
  rebuilds: number;
  /** The papers that the last rebuild covered. */
  rebuiltPapers: number;
  /** Titles added, corrected or retracted since, by lane. */
  changes: Record<Lane, number>;
  /** The settings of the last rebuild. */
  rebuiltWith?: StreamSettings;
}

/** Totals over the entries. */
export interface Totals {
  papers: number;
  waiting: Record<Lane, number>;
  lastArrival: number;
  /** Arrivals from this one on are in the index of recent papers, which has `recent` of them. */
  recentFrom: number;
  recent: number;
}

/** Id hashes are below this. */
export const HASH_RANGE = 2 ** 32;
