import { describeTopic } from "../../services/clusterer/batch/cluster-titles.js";
import { clusterInThread } from "../../services/clusterer/batch/in-thread.js";
import { PRESET_SETTINGS } from "../../services/clusterer/settings.js";
import { OTHER, type TopicRow, withOther } from "../../services/clusterer/strays.js";
import type { Row } from "./row.js";

export interface CollectionTopics {
  /** Largest first, and last all strays as one. */
  list: TopicRow[];
  topicOf(row: Row): string;
}

/** The topics that `cluster` finds. They depend on the titles alone, and so are never stored. */
export async function findTopics(
  rows: readonly Row[],
  signal: AbortSignal,
): Promise<CollectionTopics> {
  const titles = rows.map(({ paper }) => paper.title ?? "");
  const fit = await clusterInThread(titles, PRESET_SETTINGS.topics, { signal });
  const all = Array.from(fit.sizes, (size, topic) => ({
    topic: String(topic + 1),
    ...describeTopic(fit, topic),
    size,
    title: titles[fit.centres[topic]!]!,
  }));
  const strays = all.filter(({ size }) => size === 1).length;
  return {
    list: withOther(all, { papers: strays, topics: strays }, all.length),
    topicOf({ number }) {
      const { topic, size } = all[fit.topics[number - 1]!]!;
      return size === 1 ? OTHER : topic;
    },
  };
}
