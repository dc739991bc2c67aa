import type { Link } from "../../../shared/kafka/client/link.js";
import { offsetOf } from "../../../shared/kafka/client/offsets.js";
import type { Cut } from "../../../shared/kafka/deployment/model/manifest.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import { featuresTopic, LANES, type Lane } from "../../../shared/kafka/deployment/topics.js";
import type { Condition } from "../../../shared/tasks.js";
import type { PartitionStore } from "./partition-store.js";

type Positions = Record<Lane, number>;

/** A store's way back to its partition's last cut. Publishing any sooner would roll the model back. */
export class Restore {
  readonly #session: Session;
  readonly #store: PartitionStore;
  readonly #start: Positions;
  readonly #target: Positions = { live: 0, backfill: 0 };

  /** Make it before the store learns anything. */
  constructor(session: Session, store: PartitionStore) {
    this.#session = session;
    this.#store = store;
    this.#start = store.positions;
  }

  /** Resolves once the store has reached `last`. `advanced` rings after each batch. */
  async reach(last: Cut | undefined, link: Link, advanced: Condition, signal: AbortSignal) {
    const { context, partition, log, waitingFor } = this.#session;
    for (const lane of LANES) {
      const end = await offsetOf(
        link,
        { topic: featuresTopic(context.topics, lane), partition },
        "end",
      );
      // A cut can lie past the end only if the broker has lost records.
      this.#target[lane] = Math.min(last?.positions[lane] ?? 0, end);
    }
    const help = "Offsets that a trainer must still replay before it publishes again.";
    const gauge = context.metrics.gauge("restore_remaining_records", help, ["partition"]);
    const isDone = () => {
      const remaining = this.#distanceFrom(this.#store.positions);
      gauge.set({ partition }, remaining);
      return remaining === 0;
    };

    const offsets = this.#distanceFrom(this.#start);
    if (offsets > 0) {
      waitingFor("its restore");
      log.info({ offsets }, "Restoring the store.");
    }
    await advanced.until(isDone, signal).finally(() => gauge.set({ partition }, 0));
    if (offsets > 0) log.info({ offsets }, "Restored the store.");
  }

  #distanceFrom(positions: Positions): number {
    return LANES.reduce((sum, lane) => sum + Math.max(0, this.#target[lane] - positions[lane]), 0);
  }
}
