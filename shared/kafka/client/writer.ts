import type { BrokerConnection, Call } from "./connection.js";
import type { ProducerIdentity } from "./kafkajs.js";
import type { Link, TopicPartition } from "./link.js";
import { asTopicOffsets, type Position } from "./offsets.js";
import type { NewRecord } from "./wire/batch-layout.js";
import { type EncodedBatch, produceBatches } from "./wire/produce.js";
import { encodeBatch, splitIntoBatches } from "./wire/write-batches.js";

export type Output = NewRecord & TopicPartition;

/** An open transaction holds up its partitions' readers, so a broker aborts it after this long. */
const TRANSACTION_TIMEOUT_MS = 60_000;
const SEQUENCE_RANGE = 2 ** 31;

/** Runs one round of requests, and may run it again: brokers drop a batch that they already have. */
type Retry = <T>(round: () => Promise<T>) => Promise<T>;

/** Appends records in order and without duplicates. Use it for one call at a time, and not after a failure. */
export class Writer {
  readonly #link: Link;
  readonly #producer: ProducerIdentity;
  readonly #sequences = new Map<string, number>();

  static async open(link: Link): Promise<Writer> {
    const request = { transactionalId: null, transactionTimeout: TRANSACTION_TIMEOUT_MS };
    const { producerId, producerEpoch } = await link.persist(() =>
      link.askAny((broker) => broker.initProducerId(request)),
    );
    return new Writer(link, { transactionalId: null, producerId, producerEpoch });
  }

  constructor(link: Link, producer: ProducerIdentity) {
    this.#link = link;
    this.#producer = producer;
  }

  /** Resolves once every in-sync replica has the records. Gives the offset after each batch. */
  async send(outputs: readonly Output[], retry: Retry = (round) => round()): Promise<number[]> {
    const queues = [...byPartition(outputs).values()].map(splitIntoBatches);
    const offsets: number[] = [];
    for (let turn = 0; queues.some((queue) => turn < queue.length); turn++) {
      const round = queues.flatMap((queue) => (queue[turn] ? this.#encode(queue[turn]!) : []));
      offsets.push(...(await retry(() => this.#link.persist(() => this.#produce(round)))));
    }
    return offsets;
  }

  #encode(records: Output[]): EncodedBatch {
    const { topic, partition } = records[0]!;
    const name = nameOf(records[0]!);
    const sequence = this.#sequences.get(name) ?? 0;
    this.#sequences.set(name, (sequence + records.length) % SEQUENCE_RANGE);
    const bytes = encodeBatch(records, this.#producer, sequence);
    return { topic, partition, bytes, records: records.length };
  }

  async #produce(batches: EncodedBatch[]): Promise<number[]> {
    const byLeader = new Map<BrokerConnection, EncodedBatch[]>();
    for (const batch of batches) addTo(byLeader, await this.#link.leaderOf(batch), batch);
    const { transactionalId } = this.#producer;
    const requests = [...byLeader].map(([leader, share]) =>
      leader.call((broker) => produceBatches(broker, transactionalId, share)),
    );
    await Promise.allSettled(requests);
    return (await Promise.all(requests)).flat();
  }
}

export interface Consumed {
  group: string;
  positions: Position[];
}

/**
 * Writes in transactions. After any failure, drop it and `fence` again: that settles the open
 * transaction, and the committed offsets then tell which way.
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
    const producer = this.#producer;
    if (outputs.length > 0) {
      const partitions = new Map<string, number[]>();
      for (const [first] of byPartition(outputs).values()) {
        addTo(partitions, first!.topic, first!.partition);
      }
      const topics = [...partitions].map(([topic, partitions]) => ({ topic, partitions }));
      await this.#ask((broker) => broker.addPartitionsToTxn({ ...producer, topics }));
      await this.#writer.send(outputs);
    }
    if (consumed) {
      const request = { ...producer, groupId: consumed.group };
      await this.#ask((broker) => broker.addOffsetsToTxn(request));
      await this.#link.askCoordinator("group", consumed.group, (broker) =>
        broker.txnOffsetCommit({ ...request, topics: asTopicOffsets(consumed.positions) }),
      );
    }
    await this.#ask((broker) => broker.endTxn({ ...producer, transactionResult: true }));
  }

  #ask(call: Call<void>): Promise<void> {
    return this.#link.askCoordinator("transaction", this.#producer.transactionalId, call);
  }
}

const nameOf = ({ topic, partition }: TopicPartition) => `${topic}/${partition}`;

function byPartition(outputs: readonly Output[]): Map<string, Output[]> {
  const groups = new Map<string, Output[]>();
  for (const output of outputs) addTo(groups, nameOf(output), output);
  return groups;
}

function addTo<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}
