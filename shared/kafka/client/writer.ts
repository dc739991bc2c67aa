import { errorOfCode } from "./broker-errors.js";
import type { ProducerIdentity } from "./kafkajs.js";
import type { Link } from "./link.js";
import { type Address, addressName } from "./options.js";
import { isKafkaError, Outage } from "./outage.js";
import { partitionOf } from "./partitioner.js";
import { describePlace, type TopicPartition } from "./places.js";
import type { NewRecord } from "./wire/batch-layout.js";
import { produceBatches } from "./wire/produce.js";
import { encodeBatch, splitIntoBatches } from "./wire/write-batches.js";

export interface Output extends NewRecord {
  topic: string;
  /** By default that of its key, among the partitions that the topic has when it is sent. */
  partition?: number;
}

/** One partition's share of some outputs. */
export interface Run extends TopicPartition {
  records: NewRecord[];
}

/** An open transaction holds up its partitions' readers, so a broker aborts it after this long. */
export const TRANSACTION_TIMEOUT_MS = 60_000;
const SEQUENCE_RANGE = 2 ** 31;
/** Writers agree on a key's partition this soon after a topic has grown. */
const PARTITION_COUNT_MAX_AGE_MS = 1000;

/** Runs one round of requests, and may run it again: brokers drop a batch that they already have. */
type Retry = <T>(round: () => Promise<T>) => Promise<T>;

/** Appends records in order and without duplicates. Use it for one call at a time, and not after a failure. */
export class Writer {
  readonly #link: Link;
  readonly #producer: ProducerIdentity;
  /** By partition: whose batches it takes, and the next one's first sequence number. */
  readonly #streams = new Map<string, { producer: ProducerIdentity; sequence: number }>();

  static async open(link: Link): Promise<Writer> {
    return new Writer(link, await newProducer(link));
  }

  constructor(link: Link, producer: ProducerIdentity) {
    this.#link = link;
    this.#producer = producer;
  }

  /** Resolves once every in-sync replica has the records. Gives the offset after each batch. */
  async send(outputs: readonly Output[], retry: Retry = (round) => round()): Promise<number[]> {
    return this.sendRuns(await retry(() => intoRuns(this.#link, outputs)), retry);
  }

  async sendRuns(runs: readonly Run[], retry: Retry = (round) => round()): Promise<number[]> {
    const queues = runs.map((run) =>
      splitIntoBatches(run.records).map((records) => ({ ...run, records })),
    );
    const ends: number[] = [];
    for (let turn = 0; queues.some((queue) => turn < queue.length); turn++) {
      const unsent = new Set(queues.flatMap((queue) => queue[turn] ?? []));
      await retry(() => this.#link.persist(() => this.#sendRound(unsent, ends)));
    }
    return ends;
  }

  /** Takes each batch that was stored out of `unsent`, and throws the worst failure of the rest. */
  async #sendRound(unsent: Set<Run>, ends: number[]): Promise<void> {
    const failures: unknown[] = [];
    const fail = (error: unknown) => void failures.push(error);
    const shares = new Map<string, { leader: Address; batches: Run[] }>();
    for (const batch of unsent) {
      const leader = (await this.#link.leaderOf(batch).catch(fail))?.address;
      if (!leader) break;
      const share = shares.get(addressName(leader)) ?? { leader, batches: [] };
      shares.set(addressName(leader), share);
      share.batches.push(batch);
    }
    const sendShare = async (leader: Address, batches: Run[]) => {
      const encoded = batches.map((batch) => ({ ...batch, bytes: this.#encode(batch) }));
      const outcomes = await this.#link.writeTo(leader, batches, (broker) =>
        produceBatches(broker, this.#producer.transactionalId, encoded),
      );
      for (const { errorCode, baseOffset, ...place } of outcomes) {
        const batch = batches.find((it) => describePlace(it) === describePlace(place))!;
        if (errorCode !== 0) {
          fail(await this.#recover(batch, errorOfCode(errorCode, leader, describePlace(place))));
          continue;
        }
        const stream = this.#streamOf(batch);
        stream.sequence = (stream.sequence + batch.records.length) % SEQUENCE_RANGE;
        unsent.delete(batch);
        ends.push(baseOffset + batch.records.length);
      }
    };
    await Promise.all(
      [...shares.values()].map(({ leader, batches }) => sendShare(leader, batches).catch(fail)),
    );
    if (failures.length > 0) throw failures.toSorted((a, b) => gravity(b) - gravity(a))[0];
  }

  #encode(batch: Run): Buffer {
    const { producer, sequence } = this.#streamOf(batch);
    return encodeBatch(batch.records, producer, sequence);
  }

  #streamOf(place: TopicPartition) {
    const stream = this.#streams.get(describePlace(place)) ?? {
      producer: this.#producer,
      sequence: 0,
    };
    this.#streams.set(describePlace(place), stream);
    return stream;
  }

  /** A leader that has lost this producer's earlier batches refuses its next for ever. */
  async #recover(place: TopicPartition, error: Error): Promise<Error> {
    const isForgotten = isKafkaError(error, "OUT_OF_ORDER_SEQUENCE_NUMBER", "UNKNOWN_PRODUCER_ID");
    if (!isForgotten || this.#producer.transactionalId !== null) return error;
    const producer = await newProducer(this.#link);
    this.#streams.set(describePlace(place), { producer, sequence: 0 });
    return new Outage(error.message, { retriable: true });
  }
}

/** Sorts outputs by partition, each keeping its order. */
export async function intoRuns(link: Link, outputs: readonly Output[]): Promise<Run[]> {
  const topics = new Map<string, { runs: Run[]; count?: number }>();
  for (const output of outputs) {
    const { topic } = output;
    let sorted = topics.get(topic);
    if (!sorted) {
      sorted = { runs: [] };
      topics.set(topic, sorted);
    }
    let { partition } = output;
    if (partition === undefined) {
      sorted.count ??= await countPartitions(link, topic);
      partition = partitionOf(output.key ?? Buffer.alloc(0), sorted.count);
    }
    sorted.runs[partition] ??= { topic, partition, records: [] };
    sorted.runs[partition]!.records.push(output);
  }
  return [...topics.values()].flatMap(({ runs }) => runs);
}

async function countPartitions(link: Link, topic: string): Promise<number> {
  const count = await link.partitionCount(topic, PARTITION_COUNT_MAX_AGE_MS);
  if (count) return count;
  throw new Outage(`The topic ${topic} does not exist.`);
}

/**
 * An offset past all that was ever committed to a compacted partition. A leader that has been
 * replaced, and does not know it, still names an end. But it can no longer store a record, so this
 * writes one: a tombstone, which readers pass over and compaction removes.
 */
export async function confirmedEnd(link: Link, place: TopicPartition): Promise<number> {
  const writer = await Writer.open(link);
  const [end] = await writer.send([{ ...place, key: Buffer.from("end"), value: null }]);
  return end!;
}

async function newProducer(link: Link): Promise<ProducerIdentity> {
  const request = { transactionalId: null, transactionTimeout: TRANSACTION_TIMEOUT_MS };
  const { producerId, producerEpoch } = await link.persist(() =>
    link.askAny((broker) => broker.initProducerId(request)),
  );
  return { transactionalId: null, producerId, producerEpoch };
}

function gravity(error: unknown): number {
  return error instanceof Outage ? Number(!error.retriable) : 2;
}
