import { byId, latestOnly, sayFailure } from "../parts/dom.js";
import { get } from "../server/api.js";
import type { Overview } from "../server/shapes.js";
import { onStatus } from "../server/status.js";

type Watcher = (overview: Overview, changed: { files: boolean; labels: boolean }) => void;

const watchers: Watcher[] = [];
const begin = latestOnly();
let waiting = 0;

/** The last answer of /v1/collection. */
let overview: Overview | undefined;

/** `watch` gets the overview whenever it has changed. */
export function onOverview(watch: Watcher): void {
  watchers.push(watch);
}

export async function refreshOverview(): Promise<void> {
  const isLatest = begin();
  waiting++;
  try {
    const next = await get<Overview>("v1/collection");
    byId("collection-fault").hidden = true;
    if (!isLatest() || JSON.stringify(next) === JSON.stringify(overview)) return;
    const changed = {
      files: next.edition !== overview?.edition,
      labels: next.version !== overview?.version,
    };
    overview = next;
    for (const watch of watchers) watch(next, changed);
  } catch (error) {
    sayFailure("collection-fault-text", error);
    byId("collection-fault").hidden = false;
  } finally {
    waiting--;
  }
}

onStatus(({ mode }) => {
  if (mode === "embedded" && waiting === 0) refreshOverview();
});
