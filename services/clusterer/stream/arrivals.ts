import type { ClusterState } from "./cluster-state.js";
import type { Entry, Lane, LaneEvent, TitleRecord } from "./types.js";

/**
 * Takes in records in order, and gives their events. With `place` false the titles wait for a
 * rebuild. Live records always win over replayed history.
 */
export async function takeIn(
  state: ClusterState,
  records: readonly TitleRecord[],
  lane: Lane,
  place: boolean,
): Promise<LaneEvent[]> {
  if (place && records.some(({ type }) => type === "paper")) await state.loadPlacer();
  const entries = await state.store.entries(records.map(({ id }) => id));
  const events: LaneEvent[] = [];
  for (const record of records) {
    const { id } = record;
    const old = entries.get(id);
    if (lane === "backfill" && old?.lane === "live") continue;
    const title = record.type === "paper" ? record.title : undefined;
    if (title !== old?.title) state.progress.changes[lane]++;

    if (record.type === "retraction") {
      const marker = lane === "live" ? { lane } : undefined;
      state.replace(id, old, marker);
      entries.set(id, marker);
      events.push({ lane, event: { type: "retraction", id } });
      continue;
    }

    const isNew = old?.title === undefined;
    const arrival = isNew && lane === "live" ? nextArrival(state, record.time) : old?.arrival;
    const next: Entry = { lane, title, arrival };
    if (title === old?.title && old?.place) {
      next.place = old.place;
      if (lane !== old.lane) state.replace(id, old, next);
    } else {
      // The old title leaves first, or it would draw its own correction to itself.
      if (old) state.replace(id, old, undefined);
      if (place) next.place = state.place(id, record.title);
      state.replace(id, undefined, next);
    }
    entries.set(id, next);
    if (place) events.push(state.eventFor(id, lane, record.title, next.place!));
  }
  return events;
}

function nextArrival({ totals }: ClusterState, time: number | undefined): number {
  const arrival = time ?? totals.lastArrival + 1;
  totals.lastArrival = Math.max(totals.lastArrival, arrival);
  return arrival;
}
