import { Link, type TopicPartition } from "../../shared/kafka/client/link.js";
import type { Membership } from "../../shared/kafka/client/membership.js";
import { asTopicOffsets, stableOffset } from "../../shared/kafka/client/offsets.js";
import type { KafkaOptions } from "../../shared/kafka/client/options.js";
import { Serial } from "../../shared/serial.js";

const COMMIT_AFTER_MS = 500;
const COMMIT_TIMEOUT_MS = 5000;

/** A group's place in one partition, committed shortly after it moves and once more at the end. */
export class OffsetCommitter {
  readonly #link: Link;
  readonly #membership: Membership;
  readonly #place: TopicPartition;
  readonly #turns = new Serial();
  #offset: number | undefined;
  #stored: number | undefined;
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(kafka: KafkaOptions, membership: Membership, place: TopicPartition) {
    this.#link = new Link(kafka);
    this.#membership = membership;
    this.#place = place;
  }

  committed(link: Link): Promise<number | undefined> {
    return stableOffset(link, this.#membership.generation.groupId, this.#place);
  }

  moveTo(offset: number): void {
    if (this.#closed) return;
    this.#offset = offset;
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
    const offset = this.#offset;
    if (offset === undefined || offset === this.#stored) return;
    const { groupId, memberId, generationId: groupGenerationId } = this.#membership.generation;
    const topics = asTopicOffsets([{ ...this.#place, offset }]);
    try {
      await this.#link.askCoordinator(
        "group",
        groupId,
        (broker) => broker.offsetCommit({ groupId, memberId, groupGenerationId, topics }),
        COMMIT_TIMEOUT_MS,
      );
      this.#stored = offset;
    } catch {
      // As in a rebalance. If no later attempt succeeds, some events merely come again.
      this.moveTo(this.#offset ?? offset);
    }
  }
}
