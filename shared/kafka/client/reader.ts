import { messageOf, PapersortError } from "../../errors.js";
import type { Link, TopicPartition } from "./link.js";
import { offsetOf } from "./offsets.js";
import { isKafkaError } from "./outage.js";
import type { KafkaRecord } from "./wire/batch-layout.js";
import { fetchPartition } from "./wire/fetch.js";
import { type Fetched, readBatches } from "./wire/read-batches.js";

const FETCH_BYTES = 1 << 20;
const LONG_POLL_MS = 10_000;

export interface Batch extends Fetched, TopicPartition {
  /** The offset that the fetch began at. */
  from: number;
  /** Offsets from `next` to the last committed record. */
  lag: number;
  /** Set when the position was outside the log, so that reading went back to its oldest record. */
  reset?: { wanted: number; oldest: number };
}

/** Reads one partition's committed records in order. */
export class PartitionReader {
  readonly #link: Link;
  readonly #place: TopicPartition;
  #position: number | undefined;

  /** Without a position it starts at the oldest record. */
  constructor(link: Link, { topic, partition }: TopicPartition, position?: number) {
    this.#link = link;
    this.#place = { topic, partition };
    this.#position = position;
  }

  /** The next batch. It may hold no record: after `waitMs`, or when it passed only markers. */
  async read(waitMs = LONG_POLL_MS): Promise<Batch> {
    this.#position ??= await offsetOf(this.#link, this.#place, "start");
    const wanted = this.#position;
    try {
      return await this.#fetch(wanted, waitMs);
    } catch (error) {
      if (!isKafkaError(error, "OFFSET_OUT_OF_RANGE")) throw error;
      const oldest = await offsetOf(this.#link, this.#place, "start");
      const end = await offsetOf(this.#link, this.#place, "end");
      // A new leader can be briefly behind. Only a position that is still outside is given up.
      if (wanted >= oldest && wanted <= end) throw error;
      return { ...(await this.#fetch(oldest, 0)), reset: { wanted, oldest } };
    }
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
    this.#position ??= await offsetOf(this.#link, this.#place, "start");
    while (this.#position < end) batches.push((await this.read()).records);
    return batches.flat();
  }

  async #fetch(offset: number, waitMs: number): Promise<Batch> {
    const query = { ...this.#place, offset, waitMs, maxBytes: FETCH_BYTES };
    const answer = await this.#link.askLeader(query, (broker) => fetchPartition(broker, query));
    if ("throttleMs" in answer) {
      await this.#link.pause(answer.throttleMs);
      return this.#fetch(offset, waitMs);
    }
    const fetched = await readBatches(answer.batches, offset, answer.aborted).catch((error) => {
      throw new PapersortError(
        "damaged",
        `${query.topic} partition ${query.partition} cannot be read from offset ${offset}: ${messageOf(error)}; check the broker's disk.`,
      );
    });
    this.#position = fetched.next;
    const lag = Math.max(0, answer.stableEnd - fetched.next);
    return { ...this.#place, ...fetched, from: offset, lag };
  }
}
