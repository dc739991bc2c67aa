import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "../../dist/pipeline/index.js";
import { LocalBroker } from "../../infra/local-broker.js";
import { startCommand, writePapers } from "./command.js";

const SERVICES = ["ingest", "trainer", "classifier"];
const PROBE_GAP_MS = 100;
const BASELINE_MS = 5000;

/** Papers a second through backfill, and the latency of live papers before and during it. */
export async function benchKafka(folder, papers) {
  const file = join(folder, "papers.txt");
  await writePapers(file, { papers });
  const broker = await LocalBroker.start();
  const brokers = ["--brokers", broker.address];
  const services = SERVICES.map((name) =>
    startCommand(["service", name, ...brokers, "--state", folder, "--log-level", "warn"]),
  );
  try {
    const stream = await connect({ brokers: [broker.address] });
    const rows = await measure(stream, ["backfill", file, ...brokers, "--quiet"], papers);
    await stream.close();
    console.log(
      `Backfill of ${papers} papers on Kafka (targets: 10,000 a second, live within 2 s)`,
    );
    console.table(rows);
  } finally {
    for (const { child } of services) child.kill();
    await Promise.allSettled(services.map(({ done }) => done));
    await broker.close();
  }
  const usage = await Promise.all(services.map(({ done }) => done));
  console.table(Object.fromEntries(SERVICES.map((name, i) => [name, cost(usage[i], papers)])));
}

async function measure(stream, command, papers) {
  const probes = new Probes(stream);
  await probes.warmUp();
  const rows = { "no backfill": await probes.during(sleep(BASELINE_MS)) };
  const backfill = startCommand(command).done;
  const latency = await probes.during(backfill);
  const usage = await backfill;
  rows.backfill = {
    ...latency,
    "papers/s": Math.round(papers / usage.seconds),
    ...cost(usage, papers),
  };
  return rows;
}

function cost({ cpu, peak }, papers) {
  return { "CPU µs/paper": Math.round((1e6 * cpu) / papers), "peak MB": Math.round(peak) };
}

/** Live papers, timed from `publish` to their event on `labels`. */
class Probes {
  #stream;
  #waiting = new Map();
  #count = 0;

  constructor(stream) {
    this.#stream = stream;
  }

  /** Classifiers wait for a first model, so the first paper brings a label. */
  async warmUp() {
    const first = this.#time({ labels: ["Physics"] });
    void this.#listen();
    await first;
    await this.during(sleep(BASELINE_MS));
  }

  async during(work) {
    let isOver = false;
    const over = Promise.allSettled([work]).then(() => {
      isOver = true;
    });
    const timings = [];
    while (!isOver) {
      timings.push(this.#time({}));
      await Promise.race([sleep(PROBE_GAP_MS), over]);
    }
    const sorted = (await Promise.all(timings)).sort((a, b) => a - b);
    const at = (share) => Math.round(sorted[Math.ceil(share * sorted.length) - 1]);
    return {
      "live papers": sorted.length,
      "median ms": at(0.5),
      "99% ms": at(0.99),
      "worst ms": at(1),
    };
  }

  async #time(fields) {
    const id = `live-${this.#count++}`;
    const began = performance.now();
    const labelled = new Promise((resolve) => this.#waiting.set(id, resolve));
    await this.#stream.publish([{ id, title: "Quark masses from lattice QCD", ...fields }]);
    return (await labelled) - began;
  }

  async #listen() {
    for await (const { id } of this.#stream.labels({ fromBeginning: true })) {
      this.#waiting.get(id)?.(performance.now());
    }
  }
}
