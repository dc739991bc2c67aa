import { childController } from "../../tasks.js";
import { errorOfCode } from "./broker-errors.js";
import { Cluster } from "./cluster.js";
import type { ClusterView } from "./cluster-view.js";
import { BrokerConnection, type Call } from "./connection.js";
import type { Broker } from "./kafkajs.js";
import { type Address, addressName, type ClientOptions } from "./options.js";
import { isKafkaError, Outage, pause } from "./outage.js";
import { describePlace, type TopicPartition } from "./places.js";
import type { TopicMetadata } from "./wire/metadata.js";

const REFUSAL_TIMEOUT_MS = 10_000;
const VIEW_MAX_AGE_MS = 5000;
const COORDINATOR_TYPES = { group: 0, transaction: 1 };

export interface Leader {
  address: Address;
  epoch: number;
  topicId: string;
}

/**
 * Connections to a cluster, opened on demand. A broker answers a connection's requests in order,
 * so each task that waits has its own link. A request that waits is given up as soon as the other
 * brokers say that its own has been replaced, which is much sooner than it would time out.
 */
export class Link<Options extends ClientOptions = ClientOptions> {
  readonly options: Options;
  readonly #cluster: Cluster;
  readonly #closing: AbortController;
  readonly #connections = new Map<string, BrokerConnection>();
  readonly #coordinators = new Map<string, Address>();
  #failures = 0;

  /** The link closes when `signal` aborts, and what is in flight rejects with an AbortError. */
  constructor(options: Options, signal?: AbortSignal) {
    this.options = options;
    this.#cluster = Cluster.of(options);
    this.#closing = childController(signal);
    this.#cluster.use(this.#closing.signal);
    this.#closing.signal.addEventListener("abort", () => {
      for (const connection of this.#connections.values()) {
        connection.close(this.#closing.signal.reason);
      }
    });
  }

  close(): void {
    this.#closing.abort();
  }

  /** What is known of the brokers, and of `topic` if one is named. */
  async view(maxAgeMs = VIEW_MAX_AGE_MS, topic?: string): Promise<ClusterView> {
    const { signal } = this.#closing;
    signal.throwIfAborted();
    if (this.#cluster.isFresh(maxAgeMs, topic)) return this.#cluster.view;
    // Other links share the survey, so closing this one only ends the wait for it.
    await new Promise((resolve, reject) => {
      const stop = () => reject(signal.reason);
      signal.addEventListener("abort", stop);
      this.#cluster
        .refresh(topic)
        .then(resolve, reject)
        .finally(() => signal.removeEventListener("abort", stop));
    });
    return this.#cluster.view;
  }

  /** A topic as it is now, or at most `maxAgeMs` ago. Undefined when it does not exist. */
  async topic(name: string, maxAgeMs = 0): Promise<TopicMetadata | undefined> {
    const { topics, trusted } = await this.view(maxAgeMs, name);
    const topic = topics.get(name);
    if (topic?.errorCode) throw errorOfCode(topic.errorCode, trusted[0]!, name);
    return topic;
  }

  async partitionCount(topic: string, maxAgeMs = 0): Promise<number | undefined> {
    return (await this.topic(topic, maxAgeMs))?.partitions.length;
  }

  async leaderOf(place: TopicPartition): Promise<Leader> {
    await this.topic(place.topic, VIEW_MAX_AGE_MS);
    const leader = this.#knownLeader(place);
    if (leader) return leader;
    throw new Outage(`${describePlace(place)} has no leader.`, { retriable: true });
  }

  /** Asks a broker that is up to date, and another if that one cannot be reached. */
  async askAny<T>(call: Call<T>): Promise<T> {
    const { trusted } = await this.view();
    let failure: unknown;
    for (let turn = 0; turn < trusted.length; turn++) {
      const address = trusted[(this.#failures + turn) % trusted.length]!;
      const isReplaced = () =>
        this.#cluster.isSilent(address) && !this.#cluster.view.trusted.includes(address);
      try {
        return await this.#call(this.connectionTo(address), call, isReplaced);
      } catch (error) {
        if (!(error instanceof Outage) || error.type !== undefined) throw error;
        failure = error;
      }
    }
    throw failure;
  }

  askLeader<T>(place: TopicPartition, call: (broker: Broker, leader: Leader) => Promise<T>) {
    return this.persist(async () => {
      const leader = await this.leaderOf(place);
      const connection = this.connectionTo(leader.address);
      const isReplaced = () => !this.#leads(leader.address, place);
      return this.#call(connection, (broker) => call(broker, leader), isReplaced);
    });
  }

  /**
   * Writes go by a connection of their own. A broker stops reading one that has passed its quota,
   * and the end of a transaction must not wait behind that.
   */
  writeTo<T>(leader: Address, places: readonly TopicPartition[], call: Call<T>): Promise<T> {
    const isReplaced = () => !places.every((place) => this.#leads(leader, place));
    return this.#call(this.connectionTo(leader, "writes"), call, isReplaced);
  }

  askCoordinator<T>(
    kind: keyof typeof COORDINATOR_TYPES,
    id: string,
    call: Call<T>,
    timeoutMs?: number,
  ): Promise<T> {
    return this.persist(async () => {
      const address = await this.#coordinatorOf(kind, id);
      return this.#call(this.connectionTo(address), call, () => !this.#isLive(address), timeoutMs);
    });
  }

  /**
   * Repeats an attempt that a broker refused for the moment, as when a leader moves. A lost
   * connection is not retried here: only the caller knows what an unknown outcome means.
   */
  async persist<T>(attempt: () => Promise<T>): Promise<T> {
    let deadline: number | undefined;
    for (let pauseMs = 2; ; pauseMs = Math.min(pauseMs * 2, 250)) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Outage)) throw error;
        if (!isKafkaError(error, "CONCURRENT_TRANSACTIONS", "REBALANCE_IN_PROGRESS")) {
          this.#failures++;
          this.#cluster.doubt();
          this.#coordinators.clear();
        }
        deadline ??= Date.now() + REFUSAL_TIMEOUT_MS;
        if (!error.retriable || Date.now() > deadline) throw error;
      }
      await this.pause(pauseMs);
    }
  }

  /** Waits, but no longer than the link is open. */
  pause(ms: number): Promise<void> {
    return pause(ms, this.#closing.signal);
  }

  /** How much longer a broker holds this link back for its quota. */
  get throttleMs(): number {
    const now = Date.now();
    return Math.max(0, ...[...this.#connections.values()].map((it) => it.throttledUntil - now));
  }

  connectionTo(address: Address, purpose = "requests"): BrokerConnection {
    this.#closing.signal.throwIfAborted();
    const key = `${addressName(address)} ${purpose}`;
    let connection = this.#connections.get(key);
    if (!connection?.usable) {
      connection = new BrokerConnection(address, this.options);
      this.#connections.set(key, connection);
    }
    return connection;
  }

  async #call<T>(
    connection: BrokerConnection,
    call: Call<T>,
    isReplaced: () => boolean,
    timeoutMs?: number,
  ): Promise<T> {
    const unwatch = this.#cluster.watch(() => {
      const name = isReplaced() ? connection.name : this.#lostTransactionCoordinator();
      if (name) connection.close(new Outage(`Another broker has replaced Kafka at ${name}.`));
    });
    return connection.call(call, timeoutMs).finally(unwatch);
  }

  /** Other brokers check each write of a transaction with it, and would wait 30 s for its answer. */
  #lostTransactionCoordinator(): string | undefined {
    for (const [key, address] of this.#coordinators) {
      if (key.startsWith("transaction:") && !this.#isLive(address)) return addressName(address);
    }
    return undefined;
  }

  /** A coordinator that was cut off goes on answering from memory, so the others are believed. */
  async #coordinatorOf(kind: keyof typeof COORDINATOR_TYPES, id: string): Promise<Address> {
    await this.view();
    const key = `${kind}:${id}`;
    const known = this.#coordinators.get(key);
    if (known && this.#isLive(known)) return known;
    const query = { groupId: id, coordinatorType: COORDINATOR_TYPES[kind] };
    const { coordinator } = await this.askAny((broker) => broker.findGroupCoordinator(query));
    const address = { host: coordinator.host, port: coordinator.port };
    this.#coordinators.set(key, address);
    return address;
  }

  #knownLeader({ topic: name, partition }: TopicPartition): Leader | undefined {
    const { topics, addresses } = this.#cluster.view;
    const topic = topics.get(name);
    const found = topic?.partitions[partition];
    const address = found && addresses.get(found.leader);
    return address && { address, epoch: found.epoch, topicId: topic.id };
  }

  #leads(address: Address, place: TopicPartition): boolean {
    const leader = this.#knownLeader(place);
    return leader !== undefined && addressName(leader.address) === addressName(address);
  }

  /** A name that metadata never gave, as through some proxies, cannot be judged. */
  #isLive(address: Address): boolean {
    const { live, addresses } = this.#cluster.view;
    const isIt = (other: Address) => addressName(other) === addressName(address);
    return live.some(isIt) || ![...addresses.values()].some(isIt);
  }
}

/** Runs `work` with a link that is closed afterwards. */
export async function withLink<T, Options extends ClientOptions>(
  options: Options,
  signal: AbortSignal | undefined,
  work: (link: Link<Options>) => Promise<T>,
): Promise<T> {
  const link = new Link(options, signal);
  try {
    return await work(link);
  } finally {
    link.close();
  }
}
