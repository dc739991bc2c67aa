import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";

const SECONDS = [0.01, 0.025, 0.05, 0.1, 0.2, 0.35, 0.5, 1, 2, 5, 15, 60, 300];

/** One process's Prometheus metrics. Names get `papersort_` in front, and asking twice gives the same one. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #made = new Map<string, unknown>();
  readonly #refreshers = new Set<() => unknown>();
  #watchesProcess = false;

  readonly contentType = this.#registry.contentType;

  counter(name: string, help: string, labelNames: string[] = []): Counter {
    return this.#once(name, (common) => new Counter({ ...common, help, labelNames }));
  }

  gauge(name: string, help: string, labelNames: string[] = []): Gauge {
    return this.#once(name, (common) => new Gauge({ ...common, help, labelNames }));
  }

  /** A histogram of durations in seconds. */
  timer(name: string, help: string, labelNames: string[] = []): Histogram {
    return this.#once(
      name,
      (common) => new Histogram({ ...common, help, labelNames, buckets: SECONDS }),
    );
  }

  /** Runs before each scrape, for values that cost something to keep current. */
  onScrape(refresh: () => unknown): void {
    this.#refreshers.add(refresh);
  }

  async text(): Promise<string> {
    // Node's own metrics keep a timer running, so they start only once someone looks.
    if (!this.#watchesProcess) {
      collectDefaultMetrics({ register: this.#registry, eventLoopMonitoringPrecision: 100 });
      this.#watchesProcess = true;
    }
    await Promise.allSettled([...this.#refreshers].map(async (refresh) => refresh()));
    return this.#registry.metrics();
  }

  #once<T>(name: string, make: (common: { name: string; registers: Registry[] }) => T): T {
    if (!this.#made.has(name)) {
      this.#made.set(name, make({ name: `papersort_${name}`, registers: [this.#registry] }));
    }
    return this.#made.get(name) as T;
  }
}
