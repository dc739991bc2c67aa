import { latestOnly } from "../parts/dom.js";
import { get } from "./api.js";
import type { Status } from "./shapes.js";

type Watcher = (status: Status, changed: { model: boolean; stream: boolean }) => void;

const POLL_MS = 1500;
/** A model may have 100,000. */
const NAMED_LABELS = 8;
const watchers: Watcher[] = [];
const begin = latestOnly();

/** The last answer of /v1/status. */
export let status: Status | undefined;

export const isMultiLabel = () => status?.settings.multiLabel === true;

/** `watch` gets each status, and what has changed since the one before. */
export function onStatus(watch: Watcher): void {
  watchers.push(watch);
}

/** A failure is left to the stream to show, which loses its connection too. */
export async function refreshStatus(): Promise<void> {
  const isLatest = begin();
  const next = await get<Status>("v1/status", { lag: false, labels: NAMED_LABELS }).catch(
    () => undefined,
  );
  if (!next || !isLatest()) return;
  const changed = {
    model: next.answering.model !== status?.answering.model,
    stream: next.stream.events !== status?.stream.events,
  };
  status = next;
  for (const watch of watchers) watch(next, changed);
}

export async function pollStatus(): Promise<void> {
  if (!document.hidden) await refreshStatus();
  setTimeout(pollStatus, POLL_MS);
}
