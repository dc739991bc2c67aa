import { messageOf, PapersortError } from "../../errors.js";
import type { Broker } from "./kafkajs.js";
import type { Leader, Link } from "./link.js";
import { offsetOf } from "./offsets.js";
import { isKafkaError, Outage } from "./outage.js";
import { type Cursor, describePlace, type TopicPartition } from "./places.js";
import type { KafkaRecord } from "./wire/batch-layout.js";
import { fetchEpochEnd, fetchPartition } from "./wire/fetch.js";
import { type Fetched, readBatches } from "./wire/read-batches.js";

const FETCH_BYTES = 1 << 20;
const LONG_POLL_MS = 10_000;

/** Reading could not go on where it was. */
export interface Reset {
  /** `expired`: the records are too old. `truncated`: the log has lost records that were read. */
  cause: "expired" | "truncated";
  wanted: number;
  resumed: number;
}

export interface Batch extends Fetched, TopicPartition {
  /** The offset that the fetch began at. */
  from: number;
  /** Offsets from `next` to the last committed record. */
  lag: number;
  reset?: Reset;
}

/** Reads one partition's committed records in order, and always from its leader. */
export class PartitionReader {
  readonly #link: Link;
  readonly #place: TopicPartition;
  readonly #fetchBytes: number;
  #cursor: Cursor | undefined;
  /** The leader epoch in which the log was last seen to hold what has been read. */
  #checkedIn: number | undefined;

  /** Without a position it starts at the oldest record. */
  constructor(
    link: Link,
    { topic, partition }: TopicPartition,
    position?: number | Cursor,
    fetchBytes = FETCH_BYTES,
  ) {
    this.#fetchBytes = fetchBytes;
    this.#link = link;
    this.#place = { topic, partition };
    this.#cursor = typeof position === "number" ? { offset: position } : position;
  }

  /** Past the last batch. */
  get cursor(): Cursor | undefined {
    return this.#cursor;
  }

  /** The next batch. It may hold no record: after `waitMs`, or when it passed only markers. */
  async read(waitMs = LONG_POLL_MS): Promise<Batch> {
    const cursor = await this.#start();
    const batch = await this.#fetch(cursor, waitMs).catch(async (error) => {
      if (!isKafkaError(error, "OFFSET_OUT_OF_RANGE")) throw error;
      const oldest = await offsetOf(this.#link, this.#place, "start");
      const end = await offsetOf(this.#link, this.#place, "end");
      // A new leader can be briefly behind. Only a position that is still outside is given up.
      if (cursor.offset >= oldest && cursor.offset <= end) throw error;
      return this.#fetch({ offset: oldest }, 0);
    });
    const [wanted, resumed] = [cursor.offset, batch.from];
    if (resumed === wanted) return batch;
    const cause = resumed > wanted ? "expired" : "truncated";
    return { ...batch, reset: { cause, wanted, resumed } };
  }

  /**
   * Every record up to the last one committed now. For small topics. A new leader's fetches can
   * stop short of that for a while, so the end is asked for: that waits until the leader is sure.
   */
  async readAvailable(): Promise<KafkaRecord[]> {
    return this.readUpTo(await offsetOf(this.#link, this.#place, "stableEnd"));
  }

  /** Every record before `end`, and perhaps more. It waits for open transactions to finish. */
  async readUpTo(end: number): Promise<KafkaRecord[]> {
    const batches: KafkaRecord[][] = [];
    while ((await this.#start()).offset < end) {
      const { records, reset } = await this.read();
      if (reset?.cause === "truncated") throw new Outage(describeReset(this.#place, reset));
      batches.push(records);
    }
    return batches.flat();
  }

  async #start(): Promise<Cursor> {
    this.#cursor ??= { offset: await offsetOf(this.#link, this.#place, "start") };
    return this.#cursor;
  }

  async #fetch(wanted: Cursor, waitMs: number): Promise<Batch> {
    const place = this.#place;
    const { answer, cursor, leader } = await this.#link.askLeader(place, async (broker, leader) => {
      const cursor = await this.#lastInCommon(wanted, broker, leader);
      const query = { ...place, leaderEpoch: leader.epoch, offset: cursor.offset };
      const limits = { maxBytes: this.#fetchBytes, waitMs: cursor === wanted ? waitMs : 0 };
      return { answer: await fetchPartition(broker, { ...query, ...limits }), cursor, leader };
    });
    if (!answer) return this.#fetch(wanted, waitMs);

    const from = cursor.offset;
    const fetched = await readBatches(answer.batches, from, answer.aborted).catch((error) => {
      throw new PapersortError(
        "damaged",
        `${describePlace(place)} cannot be read from offset ${from}: ${messageOf(error)}; check the broker's disk.`,
      );
    });
    const epoch = fetched.epoch ?? cursor.epoch;
    this.#cursor = { offset: fetched.next, epoch, topicId: leader.topicId };
    this.#checkedIn = leader.epoch;
    const lag = Math.max(0, answer.stableEnd - fetched.next);
    return { ...place, ...fetched, epoch, from, lag };
  }

  /**
   * A leader that was not in sync lacks records that were read, and gives their offsets to others.
   * So each new leader is asked where its log parts from the one that was read (KIP-320).
   */
  async #lastInCommon(cursor: Cursor, broker: Broker, leader: Leader): Promise<Cursor> {
    const { offset, epoch, topicId = leader.topicId } = cursor;
    const oldest = () => offsetOf(this.#link, this.#place, "start");
    if (topicId !== leader.topicId) return { offset: await oldest() };
    if (epoch === undefined || epoch === leader.epoch || this.#checkedIn === leader.epoch) {
      return cursor;
    }
    const end = await fetchEpochEnd(broker, { ...this.#place, leaderEpoch: leader.epoch, epoch });
    if (end.offset < 0 || end.offset >= offset) return cursor;
    const start = await oldest();
    return end.offset >= start ? end : { offset: start };
  }
}

/** The fact alone. Its remedy depends on the topic. */
export function describeReset(place: TopicPartition, { cause, wanted, resumed }: Reset): string {
  return cause === "expired"
    ? `Offsets ${wanted} to ${resumed - 1} of ${describePlace(place)} expired before they were read.`
    : `The brokers have lost records of ${describePlace(place)} that were already read, so reading goes back from offset ${wanted} to ${resumed}.`;
}
