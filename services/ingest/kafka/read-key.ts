import { option } from "../../../shared/errors.js";
import type { KafkaRecord } from "../../../shared/kafka/client/wire/batch-layout.js";
import { textOrHex } from "../../../shared/kafka/deployment/registry/avro-logical.js";
import {
  type Frame,
  headerFrame,
  prefixFrame,
  type Unframed,
} from "../../../shared/kafka/deployment/registry/frame.js";
import type { Unframer } from "../../../shared/kafka/deployment/registry/unframer.js";
import { isObject } from "../formats/draft.js";
import { parseExactJson } from "../formats/json-text.js";

/** What a frame leaves of a key of eight bytes, the size of a plain 64-bit number. */
const NUMBER_PAYLOAD_BYTES = 3;
const TWO_CHARACTERS = /^04(?:[2-7][\da-f]){2}$/;

/** Whether the key's id may need the registry. */
export function mayBeFramed(record: KafkaRecord): boolean {
  return record.key?.[0] === 0 || headerFrame(record, "key") !== undefined;
}

/** The id that a key stands for without a schema: its text, or else hexadecimal digits. */
export function plainKeyId({ key }: KafkaRecord): string | undefined {
  return key?.length ? textOrHex(key) : undefined;
}

/** The id in a framed key. It is undefined if there is none, and the key then counts as plain. */
export async function framedKeyId(
  record: KafkaRecord,
  unframer: Unframer | undefined,
): Promise<string | { fault: string } | undefined> {
  const declared = headerFrame(record, "key");
  if (!unframer) {
    return declared && { fault: `a header names its schema; give ingest ${option("registry")}` };
  }
  const frame = declared ?? prefixFrame(record.key!);
  if (!frame || (!declared && (await isPlainNumber(frame, unframer)))) return undefined;
  const content = await unframer.unframe(frame, "key");
  if (!("fault" in content)) return idIn(valueIn(content));
  // Any binary key may start like a frame by chance, but no header is there by chance.
  const isLost = content.cause === "denied" || (declared && content.cause === "no-schema");
  return isLost ? content : undefined;
}

/** Every large number names a different schema, so they cannot each be looked up. */
async function isPlainNumber({ schema, payload }: Frame, unframer: Unframer): Promise<boolean> {
  if (payload.length !== NUMBER_PAYLOAD_BYTES) return false;
  return !TWO_CHARACTERS.test(payload.toString("hex")) && !(await unframer.isKeySchema(schema));
}

function valueIn(content: Exclude<Unframed, { fault: string }>): unknown {
  if ("value" in content) return content.value;
  const value = parseExactJson(content.text.toString());
  return value instanceof Error ? textOrHex(content.text) : value;
}

/** Text, a number, or a record's field `id` or only field. */
function idIn(key: unknown): string | undefined {
  let value = key;
  while (isObject(value)) {
    const fields = Object.entries(value);
    const field = fields.length === 1 ? fields[0] : fields.find(([name]) => /^_?id$/i.test(name));
    value = field?.[1];
  }
  return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
}
