import { setTimeout as sleep } from "node:timers/promises";
import { describe, inject } from "vitest";
import { missingTool } from "../../infra/jars.js";

const missing = missingTool();
if (missing && process.env.CI) throw new Error(`The Kafka tests need ${missing}.`);
if (missing) console.warn(`Skipped: tests on Kafka. Install ${missing} to run them.`);

export const describeWithKafka = describe.skipIf(missing !== undefined);

/** The run's one broker. Tests keep apart by prefix, and must not stop it. */
export async function sharedBroker(): Promise<{ address: string; dataFolder: string }> {
  const answer = await (await fetch(inject("brokerOnDemand"))).json();
  if (answer.error) throw new Error(answer.error);
  return answer;
}

const PATIENCE_MS = 150_000;

/** Polls until `look` gives something truthy, and gives that. */
export async function eventually<T>(what: string, look: () => T | Promise<T>, everyMs = 100) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const found = await look();
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(everyMs);
  }
}
