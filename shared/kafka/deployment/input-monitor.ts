import type { Log } from "../../log.js";
import type { Metrics } from "../../metrics.js";
import type { Waiting } from "../../metrics-server.js";
import { childController } from "../../tasks.js";
import { Link } from "../client/link.js";
import { pause } from "../client/outage.js";
import type { Cursor, TopicPartition } from "../client/places.js";
import type { KafkaOptions } from "./options.js";
import { WatchedInput } from "./watched-input.js";

/** Longer than a broker's failover, after which work goes on by itself. */
const STALL_MS = 30_000;
const CHECK_MS = 5000;
const MEASURE_WAIT_MS = 3000;

/** The inputs of one partition that a service owns. They outlive its sessions. */
export interface PartitionWatch {
  /** Call it when a session starts to read `place`. */
  watch(place: TopicPartition, start: Cursor | undefined): WatchedInput;
  /** Says that a session has failed, which may happen before it has watched anything. */
  failed(): void;
  close(): void;
}

interface Owned {
  service: string;
  partition: number;
  log: Log;
  inputs: Map<string, WatchedInput>;
  failingSince?: number;
  isReported: boolean;
}

/** Measures the lag of all that a process reads, and reports a partition that makes no progress. */
export class InputMonitor {
  readonly #link: Link;
  readonly #metrics: Metrics;
  readonly #waiting: Waiting;
  readonly #owned = new Set<Owned>();

  /** It asks the brokers by itself until `signal` aborts, because a stuck service reads nothing. */
  constructor(kafka: KafkaOptions, metrics: Metrics, waiting: Waiting, signal: AbortSignal) {
    this.#link = new Link(kafka, signal);
    this.#metrics = metrics;
    this.#waiting = waiting;
    metrics.onScrape(() => this.#scrape());
    const timer = setInterval(() => this.#check(), CHECK_MS).unref();
    signal.addEventListener("abort", () => clearInterval(timer));
  }

  own(service: string, partition: number, log: Log): PartitionWatch {
    const owned: Owned = { service, partition, log, inputs: new Map(), isReported: false };
    this.#owned.add(owned);
    return {
      watch: (place, start) => {
        const name = `${place.topic}/${place.partition}`;
        const input =
          owned.inputs.get(name) ?? new WatchedInput(service, place, this.#metrics, log);
        owned.inputs.set(name, input);
        owned.failingSince = undefined;
        input.resumeAt(start);
        return input;
      },
      failed: () => {
        if (owned.inputs.size === 0) owned.failingSince ??= Date.now();
      },
      close: () => {
        this.#owned.delete(owned);
        this.#waiting.delete(waitingName(owned));
      },
    };
  }

  async #check(): Promise<void> {
    await this.#measure((input) => Date.now() - input.wellAt >= CHECK_MS);
    for (const owned of this.#owned) this.#report(owned);
  }

  /** A partition that no broker serves holds up neither the others nor the caller. */
  async #measure(isDue: (input: WatchedInput) => boolean): Promise<void> {
    const inputs = [...this.#owned].flatMap(({ inputs }) => [...inputs.values()]).filter(isDue);
    const measured = childController();
    Promise.all(inputs.map((input) => input.measure(this.#link))).then(() => measured.abort());
    await pause(MEASURE_WAIT_MS, measured.signal);
  }

  #report(owned: Owned): void {
    const { ms, input } = stallOf(owned);
    if (ms < STALL_MS) {
      if (owned.isReported) owned.log.info({}, "Making progress again.");
      owned.isReported = false;
      this.#waiting.delete(waitingName(owned));
      return;
    }
    const seconds = Math.round(ms / 1000);
    const state = input?.describe() ?? "work on it cannot start";
    this.#waiting.set(
      waitingName(owned),
      `progress, of which there was none for ${seconds} s: ${state}`,
    );
    if (owned.isReported) return;
    owned.isReported = true;
    owned.log.error(
      { topic: input?.place.topic, lag: input?.lag, seconds },
      `No progress for ${seconds} s: ${state}. See the warnings before this, or look for a producer's open transaction.`,
    );
  }

  async #scrape(): Promise<void> {
    await this.#measure(() => true);
    const lag = this.#metrics.gauge("lag_records", "Offsets not yet processed.", [
      "service",
      "topic",
      "partition",
    ]);
    const stall = this.#metrics.gauge(
      "stalled_seconds",
      "Time since a partition last made progress, or was seen to have nothing to do.",
      ["service", "partition"],
    );
    lag.reset();
    stall.reset();
    for (const owned of this.#owned) {
      const { service, partition, inputs } = owned;
      stall.set({ service, partition }, Math.floor(stallOf(owned).ms / 1000));
      for (const input of inputs.values()) lag.set({ service, ...input.place }, input.lag);
    }
  }
}

function stallOf({ inputs, failingSince }: Owned): { ms: number; input?: WatchedInput } {
  const [input] = [...inputs.values()].sort((a, b) => a.wellAt - b.wellAt);
  return { ms: Date.now() - (input?.wellAt ?? failingSince ?? Date.now()), input };
}

function waitingName({ service, partition }: Owned): string {
  return `${service} ${partition} stalled`;
}
