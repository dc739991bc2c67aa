import { setTimeout as sleep } from "node:timers/promises";
import { PapersortError } from "../../errors.js";
import type { Log } from "../../log.js";

/** A failure that may pass. Services answer it by starting again from what is committed. */
export class Outage extends PapersortError {
  /** Kafka's name for the error, when a broker gave one. */
  readonly type: string | undefined;
  /** The broker refused, and the same request may succeed in a moment. */
  readonly retriable: boolean;
  /** How long the server asked to be left alone. */
  retryAfterMs = 0;

  constructor(message: string, details: { type?: string; retriable?: boolean } = {}) {
    super("unavailable", message);
    this.type = details.type;
    this.retriable = details.retriable ?? false;
  }
}

/** A broker's refusal that waiting does not cure. */
export class Refusal extends PapersortError {
  readonly type: string | undefined;

  constructor(message: string, type?: string) {
    super("unavailable", message);
    this.type = type;
  }
}

export function isKafkaError(error: unknown, ...types: string[]): boolean {
  const isKafkas = error instanceof Outage || error instanceof Refusal;
  return isKafkas && error.type !== undefined && types.includes(error.type);
}

/** Waits, but no longer than until `signal` aborts. */
export async function pause(ms: number, signal?: AbortSignal): Promise<void> {
  if (ms > 0) await sleep(ms, undefined, { signal }).catch(() => undefined);
}

export interface RetryPolicy {
  log: Log;
  signal?: AbortSignal;
  /** Gives up after this long. Without it, only `signal` ends the attempts. */
  giveUpAfterMs?: number;
}

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;
const REPEAT_WARNING_MS = 30_000;

/** Runs `attempt` until it ends without an outage. Any other error is passed on. */
export async function outlast<T>(policy: RetryPolicy, attempt: () => Promise<T>): Promise<T> {
  const { log, signal, giveUpAfterMs = Number.POSITIVE_INFINITY } = policy;
  const deadline = Date.now() + giveUpAfterMs;
  let pauseMs = FIRST_PAUSE_MS;
  let warned = { message: "", at: 0 };
  for (;;) {
    const began = Date.now();
    let askedMs: number;
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Outage)) throw error;
      signal?.throwIfAborted();
      if (Date.now() >= deadline) throw error;
      askedMs = error.retryAfterMs;
      if (error.message !== warned.message || Date.now() - warned.at > REPEAT_WARNING_MS) {
        log.warn({ kafkaError: error.type }, `${error.message} Trying again.`);
        warned = { message: error.message, at: Date.now() };
      }
    }
    if (Date.now() - began > LONGEST_PAUSE_MS) pauseMs = FIRST_PAUSE_MS;
    await pause(Math.max(pauseMs, askedMs), signal);
    signal?.throwIfAborted();
    pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS);
  }
}
