import type { TopicRole } from "./topics.js";

export const DEFAULT_PARTITIONS = 4;
const HOUR_MS = 3_600_000;

export interface Setting {
  /** What a new topic gets. */
  value: string | number;
  /** Which values an existing topic may have instead, and what any other would break. */
  check?: { allows(found: string): boolean; otherwise: string };
}

export interface TopicPlan {
  /** `shared`: as many as `features`, because partition n of each belongs to one trainer. */
  partitions: "one" | "shared" | "any";
  settings: Record<string, Setting>;
}

function exactly(value: string, otherwise: string): Setting {
  return { value, check: { allows: (found) => found === value, otherwise } };
}

function atLeast(least: number, value: number, otherwise: string): Setting {
  return { value, check: { allows: (found) => Number(found) >= least, otherwise } };
}

const RECORD_LIMIT = {
  "max.message.bytes": atLeast(1_048_576, 1_048_588, "would refuse large records"),
};

const STREAM = {
  ...RECORD_LIMIT,
  "cleanup.policy": exactly("delete", "would drop records that share a key"),
};

const CHANGELOG = {
  ...RECORD_LIMIT,
  "cleanup.policy": exactly("compact", "would forget old papers"),
  "min.compaction.lag.ms": atLeast(HOUR_MS, 168 * HOUR_MS, "would drop records not yet labelled"),
};

/** The latest event for each paper. */
const TABLE = {
  ...RECORD_LIMIT,
  "cleanup.policy": exactly("compact", "would forget the topics of old papers"),
  "min.compaction.lag.ms": { value: 168 * HOUR_MS },
};

export const TOPIC_PLANS: Record<TopicRole, TopicPlan> = {
  features: { partitions: "shared", settings: CHANGELOG },
  featuresBackfill: { partitions: "shared", settings: CHANGELOG },
  model: {
    partitions: "shared",
    settings: {
      ...RECORD_LIMIT,
      "cleanup.policy": exactly("delete", "would keep trainers from deleting old segments"),
      "retention.ms": exactly("-1", "would delete segments in use"),
      "retention.bytes": exactly("-1", "would delete segments in use"),
      "segment.bytes": { value: 64 * 2 ** 20 },
    },
  },
  control: {
    partitions: "one",
    settings: {
      ...RECORD_LIMIT,
      "cleanup.policy": exactly("compact", "would forget the settings and the model"),
      // Every process reads all of this topic when it starts, so it is compacted early.
      "segment.bytes": { value: 2 * 2 ** 20 },
      "min.compaction.lag.ms": { value: 60_000 },
    },
  },
  backfill: {
    partitions: "one",
    settings: {
      "cleanup.policy": exactly("compact", "would forget which files were replayed"),
      "segment.bytes": { value: 2 * 2 ** 20 },
    },
  },
  papers: { partitions: "any", settings: STREAM },
  rejects: { partitions: "any", settings: STREAM },
  labels: { partitions: "any", settings: STREAM },
  labelsBackfill: { partitions: "any", settings: STREAM },
  clusters: { partitions: "any", settings: TABLE },
  clustersBackfill: { partitions: "any", settings: TABLE },
  clustersState: {
    partitions: "one",
    settings: {
      ...RECORD_LIMIT,
      "cleanup.policy": exactly("compact", "would forget the clusterer's checkpoint"),
      "segment.bytes": { value: 2 * 2 ** 20 },
    },
  },
};
