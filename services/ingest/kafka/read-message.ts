import { isUtf8 } from "node:buffer";
import { option } from "../../../shared/errors.js";
import type { KafkaRecord } from "../../../shared/kafka/client/wire/batch-layout.js";
import { isFramed } from "../../../shared/kafka/deployment/registry/frame.js";
import type { Registry } from "../../../shared/kafka/deployment/registry/registry.js";
import { readJsonRecord, readRecord } from "../formats/record.js";
import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";

export interface MessageSource {
  topic: string;
  read: ReadOptions;
  registry: Registry | undefined;
}

const reject = (reason: string): Outcome => ({ type: "reject", reason });

/** What a record of `papers` holds, from anyone's producer. Only a registry outage throws. */
export async function readMessage(message: KafkaRecord, source: MessageSource): Promise<Outcome> {
  const { topic, read, registry } = source;
  const { key, value } = message;
  const keyId = key?.length ? await idOfKey(key, source) : undefined;
  if (value === null) {
    if (keyId === undefined) return reject("a null value retracts its key, and there is no key");
    return readRecord({ deleted: true }, read, keyId);
  }
  if (!isFramed(value)) return readJsonRecord(value, read, keyId);
  if (!registry)
    return reject(`the record is framed for a Schema Registry; give ingest ${option("registry")}`);

  const content = await registry.unframe(value, `${topic}-value`);
  if ("fault" in content) return reject(content.fault);
  if ("json" in content) return readJsonRecord(content.json, read, keyId);
  return readRecord(content.value, read, keyId);
}

/** A key is text, an Avro string or number, or else bytes, which become hexadecimal digits. */
async function idOfKey(key: Buffer, { topic, registry }: MessageSource): Promise<string> {
  if (key[0] !== 0 && isUtf8(key)) return key.toString();
  // Ids start at 1, so a small number written as eight bytes costs no look-up.
  if (registry && isFramed(key) && key.readUInt32BE(1) > 0) {
    const content = await registry.unframe(key, `${topic}-key`);
    const value = "value" in content ? content.value : undefined;
    if (typeof value === "string" || typeof value === "number") return String(value);
  }
  return key.toString("hex");
}
