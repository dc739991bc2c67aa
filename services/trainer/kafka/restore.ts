import type { Link } from "../../../shared/kafka/link.js";
import type { Cut } from "../../../shared/kafka/model/manifest.js";
import { offsetOf } from "../../../shared/kafka/offsets.js";
import type { Session } from "../../../shared/kafka/sessions.js";
import { featuresTopic, LANES, type Lane } from "../../../shared/kafka/topics.js";
import type { PartitionStore } from "./partition-store.js";

/** A store's way back to its partition's last cut. Publishing any sooner would roll the model back. */
export class Restore {
  readonly #session: Session;
  readonly #store: PartitionStore;
  readonly #target: Record<Lane, number>;
  readonly #total: number;

  static async begin(session: Session, link: Link, store: PartitionStore, last: Cut | undefined) {
    const { context, partition } = session;
    const target = { live: 0, backfill: 0 };
    for (const lane of LANES) {
      const place = { topic: featuresTopic(context.topics, lane), partition };
      // A cut can lie past the end only if the broker has lost records.
      target[lane] = Math.min(last?.positions[lane] ?? 0, await offsetOf(link, place, "end"));
    }
    return new Restore(session, store, target);
  }

  private constructor(session: Session, store: PartitionStore, target: Record<Lane, number>) {
    this.#session = session;
    this.#store = store;
    this.#target = target;
    this.#total = this.#remaining();
    if (this.#total === 0) return;
    session.waitingFor("its restore");
    session.log.info({ offsets: this.#total }, "Restoring the store.");
  }

  /** Also reports the progress. */
  isDone(): boolean {
    const remaining = this.#remaining();
    this.#gauge().set({ partition: this.#session.partition }, remaining);
    return remaining === 0;
  }

  close(): void {
    const { partition, log } = this.#session;
    if (this.#remaining() > 0) this.#gauge().remove({ partition });
    else if (this.#total > 0) log.info({ offsets: this.#total }, "Restored the store.");
  }

  #remaining(): number {
    const { positions } = this.#store;
    return LANES.reduce((sum, lane) => sum + Math.max(0, this.#target[lane] - positions[lane]), 0);
  }

  #gauge() {
    const help = "Offsets that a trainer must still replay before it publishes again.";
    return this.#session.context.metrics.gauge("restore_remaining_records", help, ["partition"]);
  }
}
