import { randomBytes, randomInt } from "node:crypto";
import { afterAll, afterEach, beforeAll } from "vitest";
import { freePort, LocalBroker } from "../../infra/local-broker.js";
import { Network } from "./network.js";

const HOST = "127.0.0.1";
export const BROKERS = ["broker1", "broker2", "broker3"];
const FIRST_CONTROLLER_ID = 101;

interface ClusterOptions {
  /** Default 1. */
  controllers?: number;
  /** Each gets a listener of its own on every broker, so that it can be split off alone. */
  clients?: string[];
  properties?: Record<string, string | number>;
}

/** Three brokers and their controllers, each a process, with a proxy on every link between them. */
export class TestCluster {
  readonly network = new Network();
  readonly nodes: Record<string, LocalBroker> = {};
  readonly controllers: string[];
  /** Ids of node-to-node connections that name no node, and that a split would therefore miss. */
  readonly strangers = new Set<string>();
  readonly #options: ClusterOptions;
  readonly #seeds: Record<string, string[]> = {};
  readonly #ports = new Set<number>();

  constructor(options: ClusterOptions = {}) {
    this.#options = options;
    const length = options.controllers ?? 1;
    this.controllers = Array.from({ length }, (_, i) => `controller${i + 1}`);
  }

  /** The brokers with no proxy in front. */
  get address(): string {
    return BROKERS.map((name) => this.nodes[name].address).join();
  }

  /** The brokers as a client party reaches them. */
  addressFor(client: string, order = [1, 2, 3]): string {
    return order.map((id) => this.#seeds[client][id - 1]).join();
  }

  async start(brokers = BROKERS): Promise<void> {
    const clusterId = `c${randomBytes(16).toString("base64url").slice(1)}`;
    const voters = await Promise.all(
      this.controllers.map((name) => this.#listener(name, "CONTROLLER")),
    );
    const protocols = ["PLAINTEXT", "CONTROLLER", "INTERNAL", ...this.#clientListeners()];
    const common = {
      "controller.quorum.voters": voters
        .map(({ outer }, i) => `${FIRST_CONTROLLER_ID + i}@${outer}`)
        .join(),
      "listener.security.protocol.map": protocols.map((name) => `${name}:PLAINTEXT`).join(),
      "offsets.topic.num.partitions": 3,
      "offsets.topic.replication.factor": 3,
      "transaction.state.log.num.partitions": 3,
      "transaction.state.log.replication.factor": 3,
      "transaction.state.log.min.isr": 2,
      "min.insync.replicas": 2,
      "auto.leader.rebalance.enable": "false",
      "initial.broker.registration.timeout.ms": 600_000,
      "num.network.threads": 1,
      "log.cleaner.dedupe.buffer.size": 4 * 2 ** 20,
      ...this.#options.properties,
    };
    const add = async (name: string, port: number, own: object) => {
      const properties = { ...common, ...own };
      this.nodes[name] = await LocalBroker.prepare({ port, quick: true, clusterId, properties });
    };
    const addController = (name: string, i: number) =>
      add(name, 0, {
        "node.id": FIRST_CONTROLLER_ID + i,
        "process.roles": "controller",
        ...listenerSettings([voters[i]]),
      });
    const addBroker = async (name: string, i: number) => {
      const port = await this.#port();
      const direct = { name: "PLAINTEXT", inner: `${HOST}:${port}`, outer: `${HOST}:${port}` };
      const listeners = [direct, await this.#listener(name, "INTERNAL")];
      for (const client of this.#options.clients ?? []) {
        const listener = await this.#listener(name, client.toUpperCase(), client);
        this.#seeds[client] ??= [];
        this.#seeds[client][i] = listener.outer;
        listeners.push(listener);
      }
      await add(name, port, {
        "node.id": i + 1,
        "process.roles": "broker",
        "inter.broker.listener.name": "INTERNAL",
        ...listenerSettings(listeners),
      });
    };
    await Promise.all([...this.controllers.map(addController), ...BROKERS.map(addBroker)]);
    await Promise.all([...this.controllers, ...brokers].map((name) => this.nodes[name].resume()));
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.nodes).map((node) => node.close()));
    this.network.close();
  }

  #clientListeners(): string[] {
    return (this.#options.clients ?? []).map((client) => client.toUpperCase());
  }

  async #listener(owner: string, name: string, client?: string) {
    const port = await this.#port();
    const outer = await this.network.expose(owner, port, (first) => client ?? this.#nodeOf(first));
    return { name, inner: `${HOST}:${port}`, outer: `${HOST}:${outer}` };
  }

  /** Nodes put their ids into the client id of each request, as in `broker-2-fetcher-0`. */
  #nodeOf(request: Buffer): string {
    const clientId = request.toString("utf8", 14, 14 + request.readInt16BE(12));
    const id = Number(/\d+/.exec(clientId)?.[0]);
    const name = this.controllers[id - FIRST_CONTROLLER_ID] ?? BROKERS[id - 1];
    if (!name) this.strangers.add(clientId);
    return name ?? clientId;
  }

  /** Below the range for outgoing connections, one of which could take it during a restart. */
  async #port(): Promise<number> {
    for (;;) {
      const port = randomInt(12_000, 32_000);
      if (this.#ports.has(port)) continue;
      this.#ports.add(port);
      if (await freePort(port).catch(() => undefined)) return port;
    }
  }
}

function listenerSettings(listeners: { name: string; inner: string; outer: string }[]) {
  return {
    listeners: listeners.map(({ name, inner }) => `${name}://${inner}`).join(),
    "advertised.listeners": listeners.map(({ name, outer }) => `${name}://${outer}`).join(),
  };
}

/** A cluster for the tests of one suite. Splits and freezes end with each. */
export function clusterForSuite(options?: ClusterOptions): TestCluster {
  const cluster = new TestCluster(options);
  beforeAll(() => cluster.start());
  afterEach(() => {
    cluster.network.healAll();
    for (const node of Object.values(cluster.nodes)) node.signal("SIGCONT");
  });
  afterAll(() => cluster.close());
  return cluster;
}

/** Kafka gives up on a silent broker, or a slow follower, sooner than by default. */
export const QUICK_FAILOVER = {
  "broker.session.timeout.ms": 5000,
  "broker.heartbeat.interval.ms": 500,
  "replica.lag.time.max.ms": 8000,
};
