import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "../../dist/pipeline/index.js";
import { latestManifest } from "../../dist/pipeline/kafka/status.js";
import { withLink } from "../../dist/shared/kafka/client/link.js";
import { freePort, LocalBroker } from "../../infra/local-broker.js";
import { startCommand } from "../backfill/command.js";

const SERVICES = ["ingest", "trainer", "classifier"];
/** Asking costs the broker too, so it is not done often. */
const POLL_MS = 400;
const TICKS_A_SECOND = 100;

/** The broker of `npm run broker`, and a process for each service with its default settings. */
export class Rig {
  #broker;
  #services = new Map();

  static async open() {
    const rig = new Rig(await LocalBroker.start({ quick: true }));
    rig.stream = await connect(rig.kafka);
    for (const name of SERVICES) await rig.start(name);
    return rig;
  }

  constructor(broker) {
    this.#broker = broker;
    this.folder = broker.folder;
    this.kafka = { brokers: [broker.address], prefix: "papersort" };
  }

  run(args) {
    return startCommand([...args, "--brokers", this.#broker.address]).done;
  }

  async start(name) {
    const port = await freePort();
    const flags = ["--state", this.folder, "--metrics-port", String(port), "--log-level", "error"];
    const command = ["service", name, "--brokers", this.#broker.address, ...flags];
    this.#services.set(name, { port, ...startCommand(command) });
  }

  async stop(name) {
    const { child, done } = this.#services.get(name);
    this.#services.delete(name);
    child.kill();
    await done;
  }

  async caughtUp(services = SERVICES) {
    for (;;) {
      const { lag } = await this.stream.status();
      if (services.every((name) => lag[name] === 0)) return;
      await sleep(POLL_MS);
    }
  }

  /** Caught up, with the blend's last fit done. */
  async quiet() {
    await this.caughtUp();
    const isFitted = async (link) => (await latestManifest(link)).manifest.fitted;
    while (!(await withLink(this.kafka, undefined, isFitted))) await sleep(POLL_MS);
  }

  async metric(service, series) {
    const response = await fetch(`http://127.0.0.1:${this.#services.get(service).port}/metrics`);
    const line = (await response.text()).split("\n").find((it) => it.startsWith(`${series} `));
    return Number(line?.split(" ").at(-1) ?? 0);
  }

  /** The seconds that `work` takes, and the CPU seconds of each process meanwhile. */
  async measure(work) {
    const before = this.#cpu();
    const began = performance.now();
    await work();
    const used = Object.entries(this.#cpu()).map(([name, now]) => [
      name,
      now - (before[name] ?? 0),
    ]);
    return { seconds: (performance.now() - began) / 1000, cpu: Object.fromEntries(used) };
  }

  async close() {
    await this.stream.close();
    await Promise.allSettled([...this.#services.keys()].map((name) => this.stop(name)));
    await this.#broker.close();
  }

  #cpu() {
    const services = [...this.#services].map(([name, { child }]) => [name, cpuSeconds(child.pid)]);
    return { ...Object.fromEntries(services), broker: cpuSeconds(this.#broker.pid) };
  }
}

/** User and system time, from Linux's /proc. */
function cpuSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1).split(" ");
  return (Number(fields[11]) + Number(fields[12])) / TICKS_A_SECOND;
}
