import { forgetTitles, withClusterer } from "../pipeline/clusters/embedded.js";
import type { Watch } from "../services/clusterer/batch/in-thread.js";
import type { TitleRecord } from "../services/clusterer/stream/types.js";
import { listFiles } from "../services/ingest/input/chunks.js";
import { type ClustersFlags, streamSettings } from "./cluster-flags.js";
import type { StateFlags } from "./flags.js";
import { type Reporter, refuseToOverwrite } from "./reporter.js";
import { stopSignal } from "./stop.js";

type AddTitles = (records: readonly TitleRecord[]) => Promise<unknown>;

/**
 * Gives `work` the way to cluster its live records, and rebuilds at the end if that is due.
 * Without `--clusters`, only retractions reach the topics that the state may have.
 */
export async function withClusters(
  reporter: Reporter,
  flags: StateFlags & ClustersFlags,
  work: (add: AddTitles) => Promise<void>,
): Promise<void> {
  const { state, clusters: file } = flags;
  if (file === undefined) {
    return work((records) => {
      const retracted = records.filter(({ type }) => type === "retraction");
      return forgetTitles(
        state,
        retracted.map(({ id }) => id),
      );
    });
  }
  refuseToOverwrite(file, await listFiles(reporter.input.paths), "--clusters");
  await withClusterer({ state, file, settings: streamSettings(flags) }, async (clusterer) => {
    await work((records) => clusterer.add(records));
    await watched(reporter, (watch) => clusterer.finish(watch));
  });
}

/** Runs a clustering that shows its progress. Gives undefined if the command was stopped. */
export async function watched<Result>(
  reporter: Reporter,
  work: (watch: Watch) => Promise<Result>,
): Promise<Result | undefined> {
  const signal = stopSignal();
  if (signal.aborted) return undefined;
  reporter.showStep("Clustering");
  const onProgress = (share: number) =>
    reporter.showStep(`Clustering, ${Math.floor(share * 100)}%`);
  try {
    return await work({ signal, onProgress });
  } catch (error) {
    if (signal.aborted) return undefined;
    throw error;
  }
}
