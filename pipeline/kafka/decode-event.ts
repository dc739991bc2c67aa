import { option, PapersortError } from "../../shared/errors.js";
import { prefixFrame } from "../../shared/kafka/deployment/registry/frame.js";
import type { Registry } from "../../shared/kafka/deployment/registry/registry.js";

/** Whatever a public topic carries. Consumers ignore types and fields that they do not know. */
export interface StreamEvent {
  type: string;
}

/** The same event from JSON and from Avro, or undefined for a record that is no event. */
export async function decodeEvent(
  value: Buffer,
  topic: string,
  registry: Registry | undefined,
): Promise<StreamEvent | undefined> {
  const frame = prefixFrame(value);
  if (!frame) return asEvent(parseJson(value));
  if (!registry) {
    const message = `${topic} holds Avro for a Schema Registry; give its address with ${option("registry")}.`;
    throw new PapersortError("usage", message);
  }
  const content = await registry.unframer(topic).unframe(frame, "value");
  const event = "value" in content ? asEvent(content.value) : undefined;
  return event && withoutAvroNulls(event);
}

/** Avro has null where JSON leaves a field out. Only "no label" is null in both. */
function withoutAvroNulls(event: StreamEvent): StreamEvent {
  const keep = (name: string, value: unknown) =>
    value === null && !(name === "label" && event.type === "label") ? undefined : value;
  return JSON.parse(JSON.stringify(event, keep));
}

function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

function asEvent(value: unknown): StreamEvent | undefined {
  if (typeof value !== "object" || value === null || !("type" in value)) return undefined;
  return typeof value.type === "string" ? (value as StreamEvent) : undefined;
}
