import { Option } from "commander";
import type { TopicOptions } from "../pipeline/engine/topics.js";
import {
  DEFAULT_SAMPLE,
  MOST_TOPICS,
  PRESET_SETTINGS,
  type StreamSettings,
} from "../services/clusterer/settings.js";
import { inGroup, operatorFlag } from "./flags.js";
import { nonEmpty, numberBetween, wholeNumber } from "./parsers.js";

/** A JavaScript Map holds 16.7 million entries. */
const LARGEST_SAMPLE = 10_000_000;

export interface TopicFlags {
  topics?: StreamSettings["topics"];
  granularity?: number;
  clusterSample?: number;
  seed?: number;
}

/** The settings of the `topics` preset that a stream takes too. */
export function topicFlags(): Option[] {
  const { granularity, seed } = PRESET_SETTINGS.topics;
  const topicCount = wholeNumber(1, MOST_TOPICS);
  return inGroup("Clustering", [
    operatorFlag("--topics <n>", "make this many topics; default auto").argParser((text) =>
      text === "auto" ? text : topicCount(text),
    ),
    operatorFlag(
      "--granularity <b>",
      `smaller gives finer topics; default ${granularity}`,
    ).argParser(numberBetween(0.001, 10)),
    operatorFlag(
      "--cluster-sample <n>",
      `fit topics on this many titles at most, and place the rest; default ${DEFAULT_SAMPLE}`,
    ).argParser(wholeNumber(100, LARGEST_SAMPLE)),
    operatorFlag("--seed <n>", `seeds the sampling of topics; default ${seed}`).argParser(
      wholeNumber(0, 2 ** 32 - 1),
    ),
  ]);
}

export function streamSettings(flags: TopicFlags): Partial<StreamSettings> {
  const { topics, granularity, seed } = flags;
  return { topics, granularity, sample: flags.clusterSample, seed };
}

export interface ClustersFlags extends TopicFlags {
  clusters?: string;
}

export function topicOptions(
  flags: ClustersFlags,
  clustering: TopicOptions["clustering"],
): TopicOptions | undefined {
  if (flags.clusters === undefined) return undefined;
  return { clustering, file: flags.clusters, settings: streamSettings(flags) };
}

export function clustersFlag(description = "also cluster the titles, and append the events there") {
  return new Option("--clusters <file>", description).argParser(nonEmpty);
}

/** `--clusters FILE` and its settings. */
export function clustersFlags(): Option[] {
  return [...inGroup("Clustering", [clustersFlag()]), ...topicFlags()];
}
