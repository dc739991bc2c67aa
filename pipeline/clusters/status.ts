import type { ClusterReport, TopicSummary } from "../../services/clusterer/stream/report.js";

/** What a status holds once titles are clustered. */
export interface ClusterStatus {
  clusters?: Omit<ClusterReport, "topicCount" | "topics" | "emerging"> & { topics: number };
  emerging?: TopicSummary[];
}

export function clusterStatus(report: ClusterReport | undefined): ClusterStatus {
  if (!report) return {};
  const { topicCount, emerging, ...counts } = report;
  return { clusters: { ...counts, topics: topicCount }, emerging };
}
