import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { seededRandom } from "../../shared/random.js";
import { Serial } from "../../shared/serial.js";
import { GROUPS_TOPIC, prefer, TRANSACTIONS_TOPIC } from "../kafka/leaders.js";
import { BROKERS, type TestCluster } from "../support/cluster.js";
import type { TestDeployment } from "../support/deployment.js";
import type { Service } from "../support/service.js";

export const SERVICES = ["east", "west"];
export const PUBLISHER = "publisher";
const LONGEST_GAP_MS = 4000;
const LONGEST_FAULT_MS = 14_000;

interface Fault {
  kind: string;
  parties: string[];
  run(): Promise<unknown>;
}

/**
 * Does harm in an order that its seed alone decides. Faults overlap, and each ends by itself. The
 * sleeps are not waits for anything: they spread the faults over the parties' steps.
 */
export class Nemesis {
  readonly journal: string[] = [];
  readonly counts: Record<string, number> = {};
  readonly #cluster: TestCluster;
  readonly #deployment: TestDeployment;
  readonly #random: () => number;
  readonly #services: Record<string, Service> = {};
  /** One thing at a time is done to a process. */
  readonly #turns = new Map<string, Serial>();

  constructor(cluster: TestCluster, deployment: TestDeployment, seed: number) {
    this.#cluster = cluster;
    this.#deployment = deployment;
    this.#random = seededRandom(seed);
    for (const name of SERVICES) this.#startService(name);
  }

  /** Resolves when all of `count` faults are over. */
  async strike(count: number): Promise<void> {
    const running = [];
    for (let i = 0; i < count; i++) {
      await sleep(this.#random() * LONGEST_GAP_MS);
      const { kind, parties, run } = this.#next();
      this.counts[kind] = (this.counts[kind] ?? 0) + 1;
      this.note(`${kind}: ${parties.join(", ")}`);
      const over = run().then(() => this.note(`over, ${kind}: ${parties.join(", ")}`));
      over.catch(() => undefined);
      running.push(over);
    }
    await Promise.all(running);
  }

  note(text: string): void {
    this.journal.push(`${new Date().toISOString()} ${text}`);
  }

  #next(): Fault {
    const { network, controllers } = this.#cluster;
    const clients = [...SERVICES, PUBLISHER];
    const ms = this.#random() * LONGEST_FAULT_MS;
    const [broker, controller, service] = [BROKERS, controllers, SERVICES].map((it) =>
      this.#pick(it),
    );
    const node = this.#pick([broker, controller]);
    const peers = [...BROKERS, ...controllers, ...(node === broker ? clients : [])].filter(
      (peer) => peer !== node,
    );
    const pair = [node, this.#pick(peers)];
    if (this.#random() < 0.5) pair.reverse();
    const [one, other] = pair;
    const [wipes, topics] = [this.#random() < 0.5, this.#someTopics()];
    const others = BROKERS.filter((it) => it !== broker);
    const lasting = (cure: () => void) => sleep(ms).then(cure);

    const table: [weight: number, kind: string, parties: string[], run: Fault["run"]][] = [
      [3, "split", pair, () => lasting(network.split(one, [other]))],
      [3, "one-way split", pair, () => lasting(network.hold(one, other))],
      [2, "refused connections", pair, () => lasting(network.refuse(one, other))],
      [2, "isolation", [node], () => lasting(network.split(node, peers))],
      [1, "isolation", [service], () => lasting(network.split(service, BROKERS))],
      [2, "split from controllers", [broker], () => lasting(network.split(broker, controllers))],
      [
        2,
        "split from all but clients",
        [broker],
        () => lasting(network.split(broker, [...controllers, ...others])),
      ],
      [3, "reset", [node], async () => peers.map((peer) => network.reset(node, peer))],
      [2, "broker freeze", [broker], () => this.#freeze(broker, ms)],
      [1, "controller freeze", [controller], () => this.#freeze(controller, ms)],
      [2, "service freeze", [service], () => this.#freeze(service, ms)],
      [2, "broker kill", [broker], () => this.#restart(broker, "SIGKILL", ms / 2)],
      [1.5, "controller kill", [controller], () => this.#restart(controller, "SIGKILL", ms / 2)],
      [2, "service kill", [service], () => this.#replaceService(service, "kill", wipes)],
      [3, "election", [broker, ...topics], () => this.#elect(topics, broker)],
      [0.7, "rolling restart", ["brokers", "services"], () => this.#rollingRestart()],
    ];
    let left = this.#random() * table.reduce((sum, [weight]) => sum + weight, 0);
    const [, kind, parties, run] = table.find(([weight]) => {
      left -= weight;
      return left < 0;
    });
    return { kind, parties, run };
  }

  #pick<Item>(items: Item[]): Item {
    return items[Math.floor(this.#random() * items.length)];
  }

  #someTopics(): string[] {
    const { papers, features, labels, control, model } = this.#deployment.topics;
    const all = [papers, features, labels, control, model, GROUPS_TOPIC, TRANSACTIONS_TOPIC];
    return [...new Set([this.#pick(all), this.#pick(all), this.#pick(all)])];
  }

  #inTurn(party: string, step: () => Promise<unknown>) {
    if (!this.#turns.has(party)) this.#turns.set(party, new Serial());
    return this.#turns.get(party).run(step);
  }

  #freeze(party: string, ms: number) {
    return this.#inTurn(party, async () => {
      const target = this.#services[party] ?? this.#cluster.nodes[party];
      target.signal("SIGSTOP");
      await sleep(ms);
      target.signal("SIGCONT");
    });
  }

  #restart(name: string, signal: string, ms = 0) {
    return this.#inTurn(name, async () => {
      await this.#cluster.nodes[name].halt(signal);
      await sleep(ms);
      await this.#cluster.nodes[name].resume();
    });
  }

  #replaceService(name: string, how: "stop" | "kill", wipes: boolean) {
    return this.#inTurn(name, async () => {
      const service = this.#services[name];
      if (service.hasExited) throw new Error(`${name} has exited:\n${service.stderr.slice(-2000)}`);
      // Before its first line, a process does not handle signals yet.
      await service.logged(/^Starting/);
      await service[how]();
      if (wipes) rmSync(service.state, { recursive: true, force: true });
      this.#startService(name, service.state);
    });
  }

  #startService(name: string, state?: string): void {
    const timing = ["--snapshot-interval", "2", "--session-timeout", "10"];
    const flags = ["--brokers", this.#cluster.addressFor(name), ...timing];
    this.#services[name] = this.#deployment.start("all", { state, flags });
  }

  /** It waits for a controller that can hold the election. */
  #elect(topics: string[], broker: string) {
    return this.#deployment.ask((link) => prefer(link, topics, BROKERS.indexOf(broker) + 1));
  }

  async #rollingRestart(): Promise<void> {
    for (const broker of BROKERS) await this.#restart(broker, "SIGTERM");
    for (const service of SERVICES) await this.#replaceService(service, "stop", false);
  }
}
