import type { ClusterSettings } from "../settings.js";
import { buildCorpus, type Corpus, indexBy } from "./corpus.js";
import { describeTopics } from "./describe-topics.js";
import { mergeGroups } from "./merge-groups.js";
import { findReferenceVectors, groupByReferenceVector } from "./reference-vectors.js";
import { sweepIntoTopics } from "./sweeps.js";
import { findClustroids, unitVectors } from "./vectors.js";

/** Titles are numbered as in the input, and topics from 0, largest first. */
export interface Clustering {
  /** By title: its DRV group, as an index of `groupNames`. */
  groups: Int32Array;
  groupNames: string[];
  /** By title. */
  topics: Int32Array;
  /** By topic. */
  sizes: Int32Array;
  /** By topic: its most telling words, with spaces between. */
  words: string[];
  /** By topic: a few phrases. */
  names: string[];
  /** By topic: its most central title. */
  centres: Int32Array;
}

/** Clusters titles. The result depends only on the settings and on which titles there are. */
export function clusterTitles(
  titles: readonly string[],
  settings: ClusterSettings,
  onProgress?: (share: number) => void,
): Clustering {
  const corpus = buildCorpus(titles, settings);
  const { groups, names } = groupByReferenceVector(corpus, findReferenceVectors(corpus, settings));
  const units = unitVectors(corpus);
  const clusters =
    settings.preset === "paper"
      ? mergeGroups(corpus, units, indexBy(groups, names.length), settings.threshold)
      : sweepIntoTopics(corpus, groups, settings, onProgress);
  const { topics, sizes } = numberLargestFirst(clusters);
  const members = indexBy(topics, sizes.length);
  return {
    groups: inInputOrder(corpus, groups),
    groupNames: names,
    topics: inInputOrder(corpus, topics),
    sizes,
    ...describeTopics(corpus, members, titles, settings.preset),
    centres: findClustroids(corpus, units, members).map((title) => corpus.source[title]!),
  };
}

function numberLargestFirst(clusters: Int32Array) {
  const counts = new Int32Array(clusters.length);
  for (const cluster of clusters) counts[cluster]!++;
  const live = [...counts.keys()].filter((cluster) => counts[cluster]! > 0);
  live.sort((a, b) => counts[b]! - counts[a]! || a - b);
  const numbers = new Int32Array(clusters.length);
  live.forEach((cluster, number) => {
    numbers[cluster] = number;
  });
  return {
    topics: clusters.map((cluster) => numbers[cluster]!),
    sizes: Int32Array.from(live, (cluster) => counts[cluster]!),
  };
}

function inInputOrder({ source }: Corpus, values: Int32Array): Int32Array {
  const ordered = new Int32Array(values.length);
  for (let title = 0; title < values.length; title++) ordered[source[title]!] = values[title]!;
  return ordered;
}

export function describeTopic({ names, words }: Clustering, topic: number) {
  return { name: names[topic]!, words: words[topic] === "" ? [] : words[topic]!.split(" ") };
}
