import { PapersortError } from "../../errors.js";
import { LabelJson } from "../../label-json.js";
import { Outage, outlast } from "../client/outage.js";
import type { Output } from "../client/writer.js";
import type { KafkaOptions } from "./options.js";
import type { Registry, SchemaName } from "./registry/registry.js";
import type { Session } from "./sessions.js";

/** The registry's client is slow to load, so it loads only when there is a registry. */
export async function openRegistry({ registry }: KafkaOptions): Promise<Registry | undefined> {
  if (!registry) return undefined;
  const { Registry } = await import("./registry/registry.js");
  return new Registry(registry);
}

/**
 * Sits out the registry's outages within a session, which would otherwise start over and blame the
 * broker. `afterwards` is what the session waits for once the registry is back.
 */
export async function outlastRegistry<Result>(
  session: Session,
  attempt: () => Result | Promise<Result>,
  afterwards?: string,
): Promise<Result> {
  let hasFailed = false;
  const result = await outlast(session, async () => {
    try {
      return await attempt();
    } catch (error) {
      hasFailed = true;
      session.waitingFor("the Schema Registry");
      throw error;
    }
  });
  if (hasFailed) session.waitingFor(afterwards);
  return result;
}

export interface PublicTopic {
  topic: string;
  schema: SchemaName;
}

export type ToOutput = (value: { id: string }) => Output;

/** Makes a public topic's records, keyed by id: Avro with a registry, and JSON without. */
export async function publicOutput(
  registry: Registry | undefined,
  { topic, schema }: PublicTopic,
): Promise<ToOutput> {
  const encode =
    (await registry?.encoder(topic, schema)) ??
    (schema === "label-event" ? labelEncoder() : toJson);
  return (value) => ({ topic, key: Buffer.from(value.id), value: encode(value) });
}

/** Whether a topic cannot be written until someone changes its subject or a permission. */
export function isLastingRefusal(error: unknown): error is PapersortError {
  if (!(error instanceof PapersortError) || error instanceof Outage) return false;
  return error.code === "settings" || error.code === "unavailable";
}

function labelEncoder(): (event: object) => Buffer {
  const json = new LabelJson();
  return (event) => {
    json.add(event);
    return json.take();
  };
}

export function toJson(value: object): Buffer {
  return Buffer.from(JSON.stringify(value));
}
