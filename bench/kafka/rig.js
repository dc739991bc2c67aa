import { mkdtempSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "../../dist/pipeline/index.js";
import { trainerLag } from "../../dist/pipeline/kafka/status.js";
import { withLink } from "../../dist/shared/kafka/client/link.js";
import { groupLag } from "../../dist/shared/kafka/client/offsets.js";
import { controlReader } from "../../dist/shared/kafka/deployment/control.js";
import { MANIFESTS } from "../../dist/shared/kafka/deployment/model/manifest.js";
import { groupName, topicNames } from "../../dist/shared/kafka/deployment/topics.js";
import { freePort } from "../../infra/local-broker.js";
import { startCommand } from "../backfill/command.js";

const SERVICES = ["ingest", "classifier", "trainer"];
/** Asking costs the broker too, so it is not done often. */
const POLL_MS = 200;
const TICKS_A_SECOND = 100;

/** A new deployment on a local broker, with a process for each service. */
export class Rig {
  #broker;
  #checkout;
  #flags;
  #services = new Map();

  /** `checkout` is a built one, by default this. Each of `services` is started with `flags`. */
  static async with(broker, { checkout, services = SERVICES, flags = [] }, use) {
    const rig = new Rig(broker, checkout, flags);
    rig.stream = await connect(rig.kafka);
    try {
      for (const name of services) await rig.start(name);
      return await use(rig);
    } finally {
      await rig.stream.close();
      await Promise.allSettled([...rig.#services.keys()].map((name) => rig.stop(name)));
    }
  }

  constructor(broker, checkout, flags) {
    this.#broker = broker;
    this.#checkout = checkout;
    this.#flags = flags;
    this.folder = mkdtempSync(join(broker.folder, "rig-"));
    this.kafka = { brokers: [broker.address], prefix: basename(this.folder) };
  }

  command(args, stdin) {
    const deployment = ["--brokers", this.#broker.address, "--prefix", this.kafka.prefix];
    return startCommand([...args, ...deployment], stdin, this.#checkout);
  }

  run(args) {
    return this.command(args).done;
  }

  /** Several processes of a service are told apart by a word after its name. */
  async start(name) {
    const port = await freePort();
    const flags = ["--state", this.folder, "--metrics-port", String(port), "--log-level", "error"];
    const command = ["service", name.split(" ")[0], ...flags, ...this.#flags];
    this.#services.set(name, { port, ...this.command(command) });
  }

  async stop(name) {
    const { child, done } = this.#services.get(name);
    this.#services.delete(name);
    child.kill();
    await done;
  }

  /** Give the services upstream first. The trainer has caught up once a manifest covers its input. */
  caughtUp(services = SERVICES, { fitted = false } = {}) {
    const { prefix } = this.kafka;
    const { papers, features } = topicNames(prefix);
    return withLink(this.kafka, undefined, async (link) => {
      const control = controlReader(link);
      let manifest;
      async function isDone(name) {
        if (name !== "trainer") {
          const topic = name === "ingest" ? papers : features;
          return (await groupLag(link, groupName(prefix, name), topic)) === 0;
        }
        manifest = MANIFESTS.among(await control.readAvailable()).at(-1) ?? manifest;
        return (manifest?.fitted || !fitted) && (await trainerLag(link, manifest)) === 0;
      }
      for (const name of services) await until(() => isDone(name));
    });
  }

  /** Caught up, with the blend's last fit done. */
  quiet() {
    return this.caughtUp(SERVICES, { fitted: true });
  }

  /** The lines of a process's metrics. */
  async metrics(name) {
    const response = await fetch(`http://127.0.0.1:${this.#services.get(name).port}/metrics`);
    return (await response.text()).split("\n");
  }

  async metric(name, series) {
    const line = (await this.metrics(name)).find((it) => it.startsWith(`${series} `));
    return Number(line?.split(" ").at(-1) ?? 0);
  }

  /** The most that a process has had resident, from Linux's /proc. */
  peakBytes(name) {
    const status = readFileSync(`/proc/${this.#services.get(name).child.pid}/status`, "utf8");
    return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)[1]);
  }

  /** Gives a function for the seconds since now, and the CPU seconds of each process and of all. */
  startClock() {
    const before = this.#cpu();
    const machineBefore = machineSeconds();
    const began = performance.now();
    return () => {
      const used = Object.entries(this.#cpu()).map(([name, now]) => [
        name,
        now - (before[name] ?? 0),
      ]);
      return {
        seconds: (performance.now() - began) / 1000,
        cpu: Object.fromEntries(used),
        machine: machineSeconds() - machineBefore,
      };
    };
  }

  #cpu() {
    const services = [...this.#services].map(([name, { child }]) => [name, cpuSeconds(child.pid)]);
    return { ...Object.fromEntries(services), broker: cpuSeconds(this.#broker.pid) };
  }
}

export async function until(isTrue) {
  while (!(await isTrue())) await sleep(POLL_MS);
}

/** All time but that spent idle or waiting for a disk. */
function machineSeconds() {
  const ticks = readFileSync("/proc/stat", "utf8").split(/\s+/).slice(1, 9).map(Number);
  return (ticks.reduce((sum, it) => sum + it) - ticks[3] - ticks[4]) / TICKS_A_SECOND;
}

/** User and system time, from Linux's /proc. */
function cpuSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1).split(" ");
  return (Number(fields[11]) + Number(fields[12])) / TICKS_A_SECOND;
}
