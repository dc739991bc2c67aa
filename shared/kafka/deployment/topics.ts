/** The names of a deployment's topics. docs/kafka-topics.md says what each holds. */
export function topicNames(prefix: string) {
  return {
    papers: `${prefix}.papers`,
    rejects: `${prefix}.rejects`,
    features: `${prefix}.features`,
    featuresBackfill: `${prefix}.features.backfill`,
    model: `${prefix}.model`,
    control: `${prefix}.control`,
    backfill: `${prefix}.backfill`,
    labels: `${prefix}.labels`,
    labelsBackfill: `${prefix}.labels.backfill`,
    clusters: `${prefix}.clusters`,
    clustersBackfill: `${prefix}.clusters.backfill`,
    clustersState: `${prefix}.clusters.state`,
  };
}

export type Topics = ReturnType<typeof topicNames>;
export type TopicRole = keyof Topics;

export const LANES = ["live", "backfill"] as const;
export type Lane = (typeof LANES)[number];

export function featuresTopic(topics: Topics, lane: Lane): string {
  return lane === "live" ? topics.features : topics.featuresBackfill;
}

/** A service's consumer group. Its transactional ids add the partition to this. */
export function groupName(prefix: string, service: string): string {
  return `${prefix}.${service}`;
}
