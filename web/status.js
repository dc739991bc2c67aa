import { get } from "./api.js";
import { latestOnly } from "./dom.js";

const POLL_MS = 1500;
const watchers = [];
const begin = latestOnly();

/** The last answer of /v1/status. */
let status;

/** `watch` gets each status, and what has changed since the one before. */
export function onStatus(watch) {
  watchers.push(watch);
}

/** A failure is left to the stream to show, which loses its connection too. */
export async function refreshStatus() {
  const isLatest = begin();
  const next = await get("v1/status?lag=false").catch(() => undefined);
  if (!next || !isLatest()) return;
  const changed = {
    model: next.answering.model !== status?.answering.model,
    stream: next.stream.events !== status?.stream.events,
  };
  status = next;
  for (const watch of watchers) watch(next, changed);
}

export async function pollStatus() {
  if (!document.hidden) await refreshStatus();
  setTimeout(pollStatus, POLL_MS);
}
