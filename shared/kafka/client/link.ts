import { PapersortError } from "../../errors.js";
import { childController } from "../../tasks.js";
import { BrokerConnection, type Call } from "./connection.js";
import { type Address, type KafkaOptions, parseAddress } from "./options.js";
import { isKafkaError, Outage, pause } from "./outage.js";

const REFUSAL_TIMEOUT_MS = 10_000;
const COORDINATOR_TYPES = { group: 0, transaction: 1 };

export interface TopicPartition {
  topic: string;
  partition: number;
}

/**
 * Connections to a cluster, opened on demand, and the knowledge of which broker serves what.
 * A broker answers a connection's requests in order, so each task that waits has its own link.
 */
export class Link {
  readonly options: KafkaOptions;
  readonly #closing: AbortController;
  readonly #connections = new Map<string, BrokerConnection>();
  readonly #leaders = new Map<string, (Address | undefined)[]>();
  readonly #coordinators = new Map<string, Address>();

  /** The link closes when `signal` aborts, and what is in flight rejects with an AbortError. */
  constructor(options: KafkaOptions, signal?: AbortSignal) {
    this.options = options;
    this.#closing = childController(signal);
    this.#closing.signal.addEventListener("abort", () => {
      for (const connection of this.#connections.values()) {
        connection.close(this.#closing.signal.reason);
      }
    });
  }

  close(): void {
    this.#closing.abort();
  }

  /** Asks the first of the listed brokers that can be reached. */
  async askAny<T>(call: Call<T>): Promise<T> {
    const seeds = this.options.brokers.map(seedAddress);
    const isOpen = (seed: Address) => Number(this.#connections.get(nameOf(seed))?.usable === true);
    let failure: unknown;
    for (const seed of seeds.sort((a, b) => isOpen(b) - isOpen(a))) {
      try {
        return await this.connectionTo(seed).call(call);
      } catch (error) {
        if (!(error instanceof Outage) || error.type !== undefined) throw error;
        failure = error;
      }
    }
    throw failure;
  }

  askLeader<T>(place: TopicPartition, call: Call<T>): Promise<T> {
    return this.persist(async () => (await this.leaderOf(place)).call(call));
  }

  askCoordinator<T>(
    kind: keyof typeof COORDINATOR_TYPES,
    id: string,
    call: Call<T>,
    timeoutMs?: number,
  ): Promise<T> {
    return this.persist(async () => {
      const key = `${kind}:${id}`;
      let address = this.#coordinators.get(key);
      if (!address) {
        const query = { groupId: id, coordinatorType: COORDINATOR_TYPES[kind] };
        const { coordinator } = await this.askAny((broker) => broker.findGroupCoordinator(query));
        address = { host: coordinator.host, port: coordinator.port };
        this.#coordinators.set(key, address);
      }
      return this.connectionTo(address).call(call, timeoutMs);
    });
  }

  /**
   * Repeats an attempt that a broker refused for the moment, as when a leader moves. A lost
   * connection is not retried here: only the caller knows what an unknown outcome means.
   */
  async persist<T>(attempt: () => Promise<T>): Promise<T> {
    const deadline = Date.now() + REFUSAL_TIMEOUT_MS;
    for (let pauseMs = 2; ; pauseMs = Math.min(pauseMs * 2, 250)) {
      try {
        return await attempt();
      } catch (error) {
        if (!isKafkaError(error, "CONCURRENT_TRANSACTIONS")) {
          this.#leaders.clear();
          this.#coordinators.clear();
        }
        if (!(error instanceof Outage && error.retriable) || Date.now() > deadline) throw error;
      }
      await this.pause(pauseMs);
    }
  }

  /** Waits, but no longer than the link is open. */
  pause(ms: number): Promise<void> {
    return pause(ms, this.#closing.signal);
  }

  async leaderOf({ topic, partition }: TopicPartition): Promise<BrokerConnection> {
    const leader = (this.#leaders.get(topic) ?? (await this.#findLeaders(topic)))[partition];
    if (leader) return this.connectionTo(leader);
    throw new Outage(`${topic} partition ${partition} has no leader.`, { retriable: true });
  }

  /** The topic's number of partitions, or undefined when it does not exist. */
  partitionCount(topic: string): Promise<number | undefined> {
    return this.persist(async () => {
      try {
        return (await this.#findLeaders(topic)).length;
      } catch (error) {
        if (isKafkaError(error, "UNKNOWN_TOPIC_OR_PARTITION")) return undefined;
        throw error;
      }
    });
  }

  connectionTo(address: Address): BrokerConnection {
    this.#closing.signal.throwIfAborted();
    let connection = this.#connections.get(nameOf(address));
    if (!connection?.usable) {
      connection = new BrokerConnection(address, this.options);
      this.#connections.set(nameOf(address), connection);
    }
    return connection;
  }

  async #findLeaders(topic: string): Promise<(Address | undefined)[]> {
    const { brokers, topicMetadata } = await this.askAny((broker) => broker.metadata([topic]));
    const leaders: (Address | undefined)[] = [];
    for (const { partitionId, leader } of topicMetadata[0]?.partitionMetadata ?? []) {
      const node = brokers.find(({ nodeId }) => nodeId === leader);
      leaders[partitionId] = node && { host: node.host, port: node.port };
    }
    this.#leaders.set(topic, leaders);
    return leaders;
  }
}

/** Runs `work` with a link that is closed afterwards. */
export async function withLink<T>(
  options: KafkaOptions,
  signal: AbortSignal | undefined,
  work: (link: Link) => Promise<T>,
): Promise<T> {
  const link = new Link(options, signal);
  try {
    return await work(link);
  } finally {
    link.close();
  }
}

const nameOf = ({ host, port }: Address) => `${host}:${port}`;

function seedAddress(text: string): Address {
  const address = parseAddress(text);
  if (address) return address;
  throw new PapersortError("usage", `"${text}" is not a broker's address; give it as host:port.`);
}
