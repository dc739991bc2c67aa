import { messageOf, option } from "../../../shared/errors.js";
import type { KafkaRecord } from "../../../shared/kafka/client/wire/batch-layout.js";
import {
  type Frame,
  headerFrame,
  prefixFrame,
} from "../../../shared/kafka/deployment/registry/frame.js";
import type { Registry } from "../../../shared/kafka/deployment/registry/registry.js";
import type { Unframer } from "../../../shared/kafka/deployment/registry/unframer.js";
import type { PlainReader } from "../formats/plain.js";
import { normaliseId, readJsonRecord, readRecord } from "../formats/record.js";
import { OPEN_BRACE } from "../input/framing/framer.js";
import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";
import { framedKeyId, mayBeFramed, plainKeyId } from "./read-key.js";

export interface MessageSource {
  topic: string;
  read: ReadOptions;
  registry: Registry | undefined;
}

/** A value as far as the registry is needed for it. */
type Content = { value: unknown } | { text: Buffer } | { fault: string };

/** Stands in for a key's id, to learn whether the record needs one. */
const KEY_MARK = "\0key";
const RETRACTION = { value: { deleted: true } };
const NO_REGISTRY = {
  fault: `the record is framed for a Schema Registry; give ingest ${option("registry")}`,
};
const APICURIO_HEADERS = {
  fault:
    "the record names its schema in Apicurio's own headers; have its producer use Confluent's framing",
};

/**
 * Tells what the records of one batch of `papers` hold, from anyone's producer. Only trouble with
 * the registry as a whole throws.
 */
export function messageReader({ topic, read, registry }: MessageSource, plain?: PlainReader) {
  const unframer = registry?.unframer(topic);
  const marked = normaliseId(KEY_MARK, read);

  return async (message: KafkaRecord): Promise<Outcome> => {
    if (message.value === null && !message.key?.length) {
      return reject("a null value retracts its key, and there is no key");
    }
    const content = await contentOf(message, unframer);
    if (!mayBeFramed(message)) return outcomeOf(content, read, plainKeyId(message), plain);

    // A record with an id of its own never waits for its key's schema.
    const outcome = outcomeOf(content, read, KEY_MARK, plain);
    if (idOf(outcome) !== marked) return outcome;
    const id = await framedKeyId(message, unframer);
    if (typeof id === "object") return reject(`the id is in the key, and ${id.fault}`);
    return outcomeOf(content, read, id ?? plainKeyId(message));
  };
}

async function contentOf(message: KafkaRecord, unframer: Unframer | undefined): Promise<Content> {
  const { value, headers } = message;
  if (value === null) return RETRACTION;
  const unframe = async (frame: Frame) => (await unframer?.unframe(frame, "value")) ?? NO_REGISTRY;
  const declared = headerFrame(message, "value");
  const content = declared && (await unframe(declared));
  if (content && !("fault" in content)) return content;

  // The value may do without its header, which a stream processor may have copied from another.
  const prefixed = prefixFrame(value);
  if (prefixed) {
    const own = await unframe(prefixed);
    return "fault" in own ? (content ?? own) : own;
  }
  if (value[0] === OPEN_BRACE) return { text: value };
  return content ?? (headers?.has("apicurio.value.globalId") ? APICURIO_HEADERS : { text: value });
}

function outcomeOf(
  content: Content,
  read: ReadOptions,
  keyId: string | undefined,
  plain?: PlainReader,
): Outcome {
  if ("fault" in content) return reject(content.fault);
  try {
    if ("text" in content) return readJsonRecord(content.text, read, keyId, plain);
    return readRecord(content.value, read, keyId);
  } catch (error) {
    // It would fail again at each restart, and so hold up its partition for good.
    return reject(`the record could not be read (${messageOf(error)})`);
  }
}

function idOf(outcome: Outcome): string | undefined {
  if (outcome.type === "paper") return outcome.paper.id;
  return outcome.type === "retraction" ? outcome.id : undefined;
}

function reject(reason: string): Outcome {
  return { type: "reject", reason };
}
