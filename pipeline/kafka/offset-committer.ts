import { Link } from "../../shared/kafka/client/link.js";
import type { Membership } from "../../shared/kafka/client/membership.js";
import { stableOffset } from "../../shared/kafka/client/offsets.js";
import type { Cursor, TopicPartition } from "../../shared/kafka/client/places.js";
import { commitOffsets } from "../../shared/kafka/client/wire/commits.js";
import type { KafkaOptions } from "../../shared/kafka/deployment/options.js";
import { Serial } from "../../shared/serial.js";

const COMMIT_AFTER_MS = 500;
const COMMIT_TIMEOUT_MS = 5000;

/** A group's place in one partition, committed shortly after it moves and once more at the end. */
export class OffsetCommitter {
  readonly #link: Link;
  readonly #membership: Membership;
  readonly #place: TopicPartition;
  readonly #turns = new Serial();
  #cursor: Cursor | undefined;
  #stored: Cursor | undefined;
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(kafka: KafkaOptions, membership: Membership, place: TopicPartition) {
    this.#link = new Link(kafka);
    this.#membership = membership;
    this.#place = place;
  }

  committed(link: Link): Promise<Cursor | undefined> {
    return stableOffset(link, this.#membership.generation.groupId, this.#place);
  }

  moveTo(cursor: Cursor): void {
    if (this.#closed) return;
    this.#cursor = cursor;
    this.#timer ??= setTimeout(() => this.#turns.run(() => this.#commit()), COMMIT_AFTER_MS);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#turns.run(() => this.#commit());
    this.#link.close();
  }

  async #commit(): Promise<void> {
    this.#timer = undefined;
    const cursor = this.#cursor;
    if (cursor === undefined || cursor === this.#stored) return;
    const { generation } = this.#membership;
    try {
      await this.#link.askCoordinator(
        "group",
        generation.groupId,
        (broker) => commitOffsets(broker, generation, [{ ...this.#place, ...cursor }]),
        COMMIT_TIMEOUT_MS,
      );
      this.#stored = cursor;
    } catch {
      // As in a rebalance. If no later attempt succeeds, some events merely come again.
      this.moveTo(this.#cursor ?? cursor);
    }
  }
}
