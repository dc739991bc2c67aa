import type { Clusterer } from "../../../services/clusterer/stream/clusterer.js";
import type { TitleRecord } from "../../../services/clusterer/stream/types.js";
import type { LedgerEntry } from "../../../services/trainer/ledger-entry.js";
import { murmur3Text } from "../../../shared/murmur.js";
import { readTitles } from "../../clusters/titles.js";
import type { State } from "../../engine/state.js";
import { type Place, positionName, positionsOf } from "../place.js";
import { type History, replay, type StepWatcher } from "../replay.js";

/**
 * Gives the clusterer the titles for its next rebuild. It keeps positions of its own, so files that
 * were learned without it can be clustered later.
 */
export async function addTitles(
  { trainer }: State,
  clusterer: Clusterer,
  history: History,
  watcher: StepWatcher,
): Promise<void> {
  const batches = replay(history, {
    watcher,
    stored: (file) => clusterer.position<Place>(positionName(file)),
    parse: readTitles,
  });
  for await (const { batch, file, place } of batches) {
    // The ledger also knows of the live records that came before the state had topics.
    const live = await trainer.liveEntries(batch.items.map(({ id }) => id));
    const records = batch.items.filter((record, i) => stillHolds(record, live[i]));
    await clusterer.add(records, "backfill", positionsOf(file, place));
  }
}

function stillHolds(record: TitleRecord, live: LedgerEntry | undefined): boolean {
  if (!live) return true;
  return record.type === "paper" && live.paper?.titleHash === murmur3Text(record.title);
}
