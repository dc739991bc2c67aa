export const SERVICES = ["ingest", "trainer", "classifier", "clusterer"] as const;
export type ServiceName = (typeof SERVICES)[number];

export const DEFAULT_SNAPSHOT_SECONDS = 2;
export const DEFAULT_SESSION_TIMEOUT_SECONDS = 10;
