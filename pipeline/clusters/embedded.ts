import { type FileHandle, open } from "node:fs/promises";
import { join } from "node:path";
import type { StreamSettings } from "../../services/clusterer/settings.js";
import { Clusterer, readReport } from "../../services/clusterer/stream/clusterer.js";
import type { ClusterReport } from "../../services/clusterer/stream/report.js";
import type { LaneEvent } from "../../services/clusterer/stream/types.js";
import { fileError } from "../../shared/files.js";
import { Store } from "../../shared/store/store.js";

export interface EmbeddedClusters {
  /** The state folder. */
  state: string;
  /** Events are appended here as JSON Lines. */
  file?: string;
  settings?: Partial<StreamSettings>;
  rebuildsItself?: boolean;
}

export function clusterFolder(state: string): string {
  return join(state, "clusters");
}

export function hasClusters(state: string): boolean {
  return Store.exists(clusterFolder(state));
}

/** A state's topics, also while another process writes. Undefined if it has never clustered. */
export function readClusterReport(state: string): Promise<ClusterReport | undefined> {
  return readReport(clusterFolder(state));
}

/** Opens a state's clusterer for `use`. Open the state itself first: that checks the folder. */
export async function withClusterer<Result>(
  { state, file, settings, rebuildsItself }: EmbeddedClusters,
  use: (clusterer: Clusterer) => Promise<Result>,
): Promise<Result> {
  const failed = (error: unknown) => Promise.reject(fileError("write", file!, error));
  const output: FileHandle | undefined = file ? await open(file, "a").catch(failed) : undefined;
  const publish = async (events: LaneEvent[]) => {
    const lines = events.map(({ event }) => `${JSON.stringify(event)}\n`);
    if (lines.length > 0) await output?.appendFile(lines.join("")).catch(failed);
  };
  let clusterer: Clusterer | undefined;
  try {
    clusterer = await Clusterer.open(clusterFolder(state), { settings, publish, rebuildsItself });
    return await use(clusterer);
  } finally {
    await clusterer?.close();
    await output?.close();
  }
}

/** Retracts papers from a state's topics, if it has any. Gives the ids that were among them. */
export async function forgetTitles(state: string, ids: readonly string[], file?: string) {
  if (ids.length === 0 || !hasClusters(state)) return new Set<string>();
  return withClusterer({ state, file, rebuildsItself: false }, async (clusterer) => {
    const held = await clusterer.holds(ids);
    await clusterer.add(ids.map((id) => ({ type: "retraction", id })));
    return held;
  });
}
