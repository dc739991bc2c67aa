import type { Call } from "./connection.js";
import type { ProducerIdentity } from "./kafkajs.js";
import type { Link } from "./link.js";
import { Outage } from "./outage.js";
import { describePlace, type Position, type TopicPartition } from "./places.js";
import {
  addPartitionsToTransaction,
  commitOffsetsInTransaction,
  fetchGroupOffset,
} from "./wire/commits.js";
import { intoRuns, type Output, TRANSACTION_TIMEOUT_MS, Writer } from "./writer.js";

export interface Consumed {
  group: string;
  positions: Position[];
  /** The committed offset that the work began at, if any. The commit fails if that was old news. */
  resumed?: TopicPartition & { offset: number | undefined };
}

/**
 * Writes in transactions. After any failure, drop it and `fence` again: that settles the open
 * transaction, and the committed offsets then tell which way. It never sends a request again after
 * a lost connection, because the first copy could arrive late and end the next transaction.
 */
export class TransactionalWriter {
  readonly #link: Link;
  readonly #producer: ProducerIdentity & { transactionalId: string };
  readonly #writer: Writer;
  #last = Promise.resolve();

  /** Takes the id from whoever held it. Once this resolves, they can commit nothing more. */
  static async fence(link: Link, transactionalId: string): Promise<TransactionalWriter> {
    const request = { transactionalId, transactionTimeout: TRANSACTION_TIMEOUT_MS };
    const { producerId, producerEpoch } = await link.askCoordinator(
      "transaction",
      transactionalId,
      (broker) => broker.initProducerId(request),
    );
    return new TransactionalWriter(link, { transactionalId, producerId, producerEpoch });
  }

  private constructor(link: Link, producer: ProducerIdentity & { transactionalId: string }) {
    this.#link = link;
    this.#producer = producer;
    this.#writer = new Writer(link, producer);
  }

  /** Makes the outputs and the consumed positions visible together, or neither. */
  commit(outputs: readonly Output[], consumed?: Consumed): Promise<void> {
    // Calls take turns, and one failure fails all later ones, which would commit its leftovers.
    this.#last = this.#last.then(() => this.#transact(outputs, consumed));
    return this.#last;
  }

  async #transact(outputs: readonly Output[], consumed?: Consumed): Promise<void> {
    if (outputs.length === 0 && !consumed) return;
    // Before the transaction, whose time is limited.
    await this.#link.pause(this.#link.throttleMs);
    const runs = await intoRuns(this.#link, outputs);
    if (runs.length > 0) {
      await this.#ask((broker) => addPartitionsToTransaction(broker, this.#producer, runs));
      await this.#writer.sendRuns(runs);
    }
    if (consumed) await this.#addOffsets(consumed);
    await this.#ask((broker) => broker.endTxn({ ...this.#producer, transactionResult: true }));
  }

  /**
   * A coordinator that has been replaced, and does not know it, answers with offsets of the past.
   * But it can store nothing, so the one that has just stored these is asked again.
   */
  async #addOffsets({ group, positions, resumed }: Consumed): Promise<void> {
    await this.#ask((broker) => broker.addOffsetsToTxn({ ...this.#producer, groupId: group }));
    await this.#link.askCoordinator("group", group, async (broker) => {
      await commitOffsetsInTransaction(broker, this.#producer, group, positions);
      if (!resumed) return;
      const committed = await fetchGroupOffset(broker, group, resumed, { stable: false });
      if (committed?.offset === resumed.offset) return;
      throw new Outage(
        `Work on ${describePlace(resumed)} began at an offset that was out of date, and is dropped.`,
      );
    });
  }

  #ask(call: Call<void>): Promise<void> {
    return this.#link.askCoordinator("transaction", this.#producer.transactionalId, call);
  }
}
