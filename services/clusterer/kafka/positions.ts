import type { Batch } from "../../../shared/kafka/client/reader.js";
import { readFeatureRecords } from "../../../shared/kafka/deployment/feature-records.js";
import type { Log } from "../../../shared/log.js";
import type { ClusterState } from "../stream/cluster-state.js";
import type { TitleRecord } from "../stream/types.js";
import type { Offsets } from "./notes.js";

/** Where the store stands in Kafka. It is kept in the state's `positions`, beside `offsetName`s. */
export interface Watermark {
  source: string;
  /** In both lanes of `clusters`: every event before these is in the store. */
  events: Offsets;
}

/** The key that it is stored under. */
export const WATERMARK = "bookmark";

export function watermarkOf(state: ClusterState): Watermark | undefined {
  return state.positions[WATERMARK] as Watermark | undefined;
}

/** How far the store has read both lanes of `features`. */
export function offsetsOf(state: ClusterState): Offsets {
  const { [WATERMARK]: _, ...offsets } = state.positions;
  return offsets as Offsets;
}

/** The titles and retractions of a batch of `features`, up to the offset `end`. */
export function titlesOf(batch: Batch, log: Log, end = batch.next): TitleRecord[] {
  const now = Date.now();
  return readFeatureRecords(batch, log)
    .filter(({ offset }) => offset < end)
    .map(({ record, publishedAt }) => {
      if (record.type === "retraction") return record;
      // Producers choose their own timestamps, and one in the future would stay recent.
      return {
        type: "paper",
        id: record.id,
        title: record.title,
        time: Math.min(publishedAt, now),
      };
    });
}
