import { z } from "zod";
import {
  type ClusterSettings,
  DEFAULT_SAMPLE,
  MOST_TOPICS,
  PRESETS,
  WEIGHTINGS,
} from "../../services/clusterer/settings.js";
import type { ClusterEvent } from "../../shared/events.js";
import { ClusterJob, clusterSettings, type Overview } from "../clusters/batch.js";
import { readTitles } from "../clusters/titles.js";
import { checkOptions, type ShapeOf } from "./options.js";
import {
  itemsOf,
  type Source,
  type SourceOptions,
  sourceOptionsSchema,
  toInput,
} from "./source.js";

export interface ClusterOptions extends Partial<ClusterSettings>, SourceOptions {
  /** Topics are fitted on at most this many titles, and the others are placed. */
  clusterSample?: number;
}

export interface ClusterResult {
  /** One for each paper. */
  events: ClusterEvent[];
  topicCount: number;
  /** The largest, largest first. */
  topics: Overview["largest"];
}

const settingsShape = {
  preset: z.enum(PRESETS).optional(),
  k: z.int().min(2).max(32).optional(),
  weighting: z.enum(WEIGHTINGS).optional(),
  alpha: z.number().min(0).max(100).optional(),
  threshold: z.number().min(0.05).max(1).optional(),
  granularity: z.number().min(0.001).max(10).optional(),
  topics: z.union([z.int().min(1).max(MOST_TOPICS), z.literal("auto")]).optional(),
  seed: z.uint32().optional(),
} satisfies ShapeOf<ClusterSettings>;

const clusterOptionsSchema = sourceOptionsSchema.extend({
  ...settingsShape,
  clusterSample: z.int().min(100).max(10_000_000).optional(),
});

/** Groups titles into topics, without labels. */
export async function cluster(
  source: Source,
  options: ClusterOptions = {},
): Promise<ClusterResult> {
  const checked = checkOptions(clusterOptionsSchema, options, "cluster");
  const input = toInput(source, checked, "cluster");
  const events: ClusterEvent[] = [];
  const job = new ClusterJob(
    clusterSettings(checked),
    checked.clusterSample ?? DEFAULT_SAMPLE,
    (titles) => {
      for (const { event } of titles) events.push(event);
    },
  );
  try {
    for await (const titles of itemsOf(readTitles(input), checked)) await job.add(titles);
    const { topicCount, largest } = await job.run({});
    return { events, topicCount, topics: largest };
  } finally {
    await job.close();
  }
}
