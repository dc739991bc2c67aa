import { deleteBefore } from "../../../shared/kafka/client/offsets.js";
import { isKafkaError, Outage, Refusal } from "../../../shared/kafka/client/outage.js";
import type { Position } from "../../../shared/kafka/client/places.js";
import type { Manifest } from "../../../shared/kafka/deployment/model/manifest.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";
import { topicNames } from "../../../shared/kafka/deployment/topics.js";
import type { Log } from "../../../shared/log.js";

/** Readers get this many snapshots' time to finish with a chain. A slower one reloads. */
const GRACE_SNAPSHOTS = 15;

/** Deletes chains from `model` some time after a manifest has replaced them. */
export class Sweeper {
  readonly #link: DeploymentLink;
  readonly #graceMs: number;
  readonly #starts = new Map<number, number>();
  readonly #queue: (Position & { dueAt: number })[] = [];
  readonly #log: Log;
  #lastWarning = "";

  constructor(link: DeploymentLink, snapshotMs: number, log: Log) {
    this.#log = log;
    this.#link = link;
    this.#graceMs = GRACE_SNAPSHOTS * snapshotMs;
  }

  get hasWork(): boolean {
    return this.#queue.length > 0;
  }

  replacedBy({ cuts }: Manifest): void {
    const topic = topicNames(this.#link.options.prefix).model;
    for (const { partition, start } of cuts) {
      if (start.offset === (this.#starts.get(partition) ?? 0)) continue;
      this.#starts.set(partition, start.offset);
      this.#queue.push({
        topic,
        partition,
        offset: start.offset,
        dueAt: Date.now() + this.#graceMs,
      });
    }
  }

  /** It only tidies, so a failure ends nothing. A later sweep deletes what this one left. */
  async sweep(): Promise<void> {
    while (this.#queue[0] && this.#queue[0].dueAt <= Date.now()) {
      await deleteBefore(this.#link, this.#queue.shift()!).catch((error) => {
        if (!(error instanceof Outage || error instanceof Refusal)) throw error;
        // Out of range, the topic was recreated and there is nothing old to delete.
        if (isKafkaError(error, "OFFSET_OUT_OF_RANGE") || error.message === this.#lastWarning)
          return;
        this.#lastWarning = error.message;
        this.#log.warn(
          {},
          `Old segments of the model stay on the brokers' disks. ${error.message}`,
        );
      });
    }
  }
}
